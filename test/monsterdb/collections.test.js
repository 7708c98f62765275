// Plain collections and stages, in this process, where the limits can be set low and the queries counted.
import fc from "fast-check";
import { stringifyJson } from "../../src/sources/json.ts";
import { collected } from "../../src/monsterdb/streams.ts";
import { countingService, statementsOn } from "./in-process.js";

const service = countingService();

const { start, run, field, refuses } = statementsOn(() => service);
const numbers = (count) => `stream.x.new({}) | evaluate({n: {$range: [0, ${count}]}}) | unwind("n")`;

beforeAll(async () => {
  await run(`${numbers(3000)} | addFields({_id: $n, k: {$mod: [{$multiply: [$n, 7919]}, 500]}}) | out("Big")`);
});

describe("storage", () => {
  test("a document comes back as it was sent", async () => {
    const text = String.raw`{"_id":1,"z":12345678901234567890,"__proto__":{"a":"\u0000\ud800"},"img":{"$binary":{"base64":"AA=="}}}`;
    await run(`db.Odd.createIndex({"__proto__.a": 1}, {unique: true})`);
    await run(`db.Odd.insertOne(${text})`);
    expect((await run(String.raw`db.Odd.find({"__proto__.a": "\u0000\ud800"})`)).map(stringifyJson)).toEqual([text]);
  });

  test("databases are apart, and a dropped collection is gone with its indexes", async () => {
    const database = "other";
    await run("db.Big.createIndex({a: 1})", { database });
    await run("db.Big.insertOne({a: 1})", { database });
    expect(await field("count", "db.Big.count()", { database })).toEqual([1]);
    expect(await field("name", "show databases")).toEqual(["default", "other"]);
    await run("db.Big.drop()", { database });
    expect(await run("db.Big.listIndexes()", { database })).toEqual([]);
    expect(await field("count", "db.Big.COUNT()")).toEqual([3000]);
  });

  test("a write that fails changes nothing", async () => {
    await run(`${numbers(700)} | evaluate({_id: $n, v: {$cond: [{$lt: [$n, 699]}, 0, "text"]}}) | out("Whole")`);
    await refuses("db.Whole.updateMany({}, {$inc: {v: 1}})", 422, "needs a number");
    await refuses("db.Whole.insertMany([{_id: 'new'}, {_id: 5}])", 409, "_id 5");
    await refuses("stream.Whole.addFields({v: {$multiply: [$v, 2]}}) | out({to: 'Whole', replace: true})", 422, "text");
    await refuses("db.Whole.deleteMany({}) | limt(1)", 422, 'column 27: unknown stage "limt": did you mean "limit"?');
    await refuses("db.Whole.insertOne({a: /x/})", 422, "cannot hold");
    await refuses("db.Whole.deleteMany()", 422, "an argument is missing");
    expect(await run("stream.Whole.group({n: {$count: {}}, v: {$sum: $v}})")).toEqual([{ n: 700, v: 0 }]);
  });

  test("updates and upserts at once lose nothing", async () => {
    await Promise.all(
      Array.from({ length: 25 }, () => run("db.Hits.updateOne({page: 1}, {$inc: {n: 1}}, {upsert: true})")),
    );
    expect(await field("n", "db.Hits.find()")).toEqual([25]);
  });

  test("findOneAndUpdate takes the first in its order", async () => {
    await run("db.Jobs.insertMany([{p: 1}, {p: 3}, {p: 2}])");
    const statement = "db.Jobs.findOneAndUpdate({}, {$set: {p: 0}}, {sort: {p: -1}, projection: {_id: 0}})";
    expect([await run(statement), await run(statement)]).toEqual([[{ p: 3 }], [{ p: 2 }]]);
  });
});

describe("indexes", () => {
  const long = "x".repeat(70);
  const scalar = fc.constantFrom(
    ...`0 -0 -1.5 2 1e400 12345678901234567890 12345678901234567891 "" "2" "a" "ab" "😀" "\\uffff" "${long}a" "${long}b" null true`.split(
      " ",
    ),
  );
  const listOf = (item) => fc.array(item, { maxLength: 3 }).map((items) => `[${items.join(",")}]`);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      scalar,
      listOf(tie("value")),
      tie("value").map((inner) => `{b: ${inner}}`),
    ),
  }));
  const bound = (names) => fc.tuple(fc.constantFrom(...names), scalar).map((pair) => pair.join(": "));
  const condition = fc.oneof(
    value,
    fc.constantFrom("/^a/", "/^ab?/", "/^a|2/", "/^A/i", `/^${long}a/`, "{$exists: false}", "{$in: [/a/, 2]}"),
    fc.tuple(fc.constantFrom("$in", "$all", "$nin"), listOf(value)).map(([name, list]) => `{${name}: ${list}}`),
    bound(["$gt", "$gte", "$lt", "$lte", "$ne"]).map((one) => `{${one}}`),
    fc.tuple(bound(["$gt", "$gte"]), bound(["$lt", "$lte"])).map((both) => `{${both.join(", ")}}`),
  );
  const simple = fc
    .tuple(fc.constantFrom("a", "a.b", "a.0"), condition)
    .map(([key, operand]) => `{${key}: ${operand}}`);
  const filter = fc.oneof(
    simple,
    simple,
    fc.tuple(fc.constantFrom("$or", "$and"), simple, simple).map(([name, ...both]) => `{${name}: [${both.join(",")}]}`),
  );

  test("the answer is the same with and without one", async () => {
    const documents = fc.sample(value, { seed: 4, numRuns: 120 }).map((each, at) => `{_id: ${at}, a: ${each}}`);
    await run("db.Indexed.createIndex({a: 1, a.b: -1})");
    for (const name of ["Indexed", "Bare"]) {
      await run(`db.${name}.insertMany([${documents.join(",")}, {_id: "none"}])`);
      await run(`db.${name}.updateMany({_id: {$lt: 10}}, {$set: {a: ["ab", -1.5, 2]}})`);
      await run(`db.${name}.deleteMany({_id: {$gt: 115}})`);
    }
    await run("db.Indexed.createIndex({a.0: 1})");
    const agree = async (text) =>
      expect(await field("_id", `db.Indexed.find(${text})`)).toEqual(await field("_id", `db.Bare.find(${text})`));
    await fc.assert(fc.asyncProperty(filter, agree), { seed: 5, numRuns: 150 });
  });

  test("a filter on _id is right for every kind of _id", async () => {
    await run(
      `db.Ids.saveMany([${fc
        .sample(scalar, { seed: 6, numRuns: 80 })
        .map((id) => `{_id: ${id}}`)
        .join(",")}, {_id: {b: 2}}])`,
    );
    const agree = async (text) =>
      expect(await run(`db.Ids.find({_id: ${text}})`)).toEqual(await run(`stream.Ids.skip(0) | match({_id: ${text}})`));
    await fc.assert(fc.asyncProperty(condition, agree), { seed: 7, numRuns: 50 });
  });

  test("PostgreSQL's index is used, and only what it finds is read", async () => {
    const plan = async (text) => (await run(`db.Big.find(${text}).explain()`))[0];
    expect(await plan("{k: 7}")).toMatchObject({ stage: "COLLSCAN", indexes: [] });
    await run("db.Big.createIndex({k: 1})");
    await service.database.query("ANALYZE");
    expect((await plan("{k: 7}")).postgres.join()).toContain("index_entries_by_term");
    expect((await plan("{k: {$gt: 490}}")).postgres.join()).toContain("index_entries_by_term");
    expect((await plan("{_id: 7}")).postgres.join()).toContain("documents_by_id");
    service.rowsRead = 0;
    expect([(await run("db.Big.find({k: 7})")).length, service.rowsRead]).toEqual([6, 6]);
    expect(await field("count", "db.Big.count({k: {$gte: 100}})")).toEqual([2400]);
  });

  test("an index that is dropped during a read cuts nothing off", async () => {
    const reading = start("db.Big.find({k: {$gte: 0}})");
    await reading.next();
    await run("db.Big.dropIndex({k: 1})");
    expect((await collected(reading)).length).toBe(2999);
  });

  test("unique counts items of lists and missing fields, and frees what is deleted", async () => {
    await run("db.Once.insertMany([{a: [1, 2, 2]}, {}, {}])");
    await refuses("db.Once.createIndex({a: 1}, {unique: true})", 409, "a: null");
    await run("db.Once.createIndex({a: 1}, {unique: true, sparse: true})");
    await refuses("db.Once.insertOne({a: 2})", 409, "a_1");
    await refuses("db.Once.updateMany({a: null}, {$set: {a: 3}})", 409, "a: 3");
    await run("db.Once.deleteOne({a: 1})");
    await run("db.Once.insertOne({a: 2})");
    await run("stream.x.new({a: 2}) | out({to: 'Once', replace: true})");
    expect(await field("a", "db.Once.find({a: 2})")).toEqual([2]);
    await refuses("db.Once.dropIndex('a_2')", 404, 'did you mean "a_1"');
  });
});

describe("streams", () => {
  test("limit reads little, and empty nothing", async () => {
    service.rowsRead = 0;
    await run("stream.Big.find() | empty()");
    expect(service.rowsRead).toBe(0);
    expect((await run("stream.Big.evaluate({n: $n}) | distinct() | limit(10)")).length).toBe(10);
    expect(service.rowsRead).toBeLessThan(20);
  });

  test.each([
    "sort({k: -1})",
    "sort({k: 1}) | skip(3) | limit(5)",
    "group({id: $k, all: {$push: $n}, set: {$addToSet: {$mod: [$n, 3]}}, mean: {$avg: $n}, a: {$first: $n}, z: {$last: $n}})",
    "evaluate({k: $k}) | distinct()",
    "last(700)",
    "limit(40) | lookup({from: 'Big', localField: 'k', foreignField: 'k', as: 'same'})",
  ])("%s gives the same past memory", async (stages) => {
    const [spilt, held] = [
      await run(`stream.Big.${stages}`, { limits: { memory: 2000 } }),
      await run(`stream.Big.${stages}`),
    ];
    expect(held.length).toBeGreaterThan(4);
    expect(JSON.stringify(spilt)).toBe(JSON.stringify(held));
  });

  test("sort orders mixed types, and keeps equal ones in order", async () => {
    const statement = `stream.x.new({i: 0, a: "b"}, {i: 1, a: true}, {i: 2, a: [9, 1]}, {i: 3}, {i: 4, a: 5}, {i: 5, a: null})`;
    expect(await field("i", `${statement} | sort({a: 1})`)).toEqual([3, 5, 2, 4, 0, 1]);
    expect(await field("i", `${statement} | sort({a: -1})`)).toEqual([1, 0, 2, 4, 3, 5]);
    expect(await field("n", "db.Big.find({}, {n: 1}).limit(2).sort({k: -1, n: -1})")).toEqual([2821, 2321]);
  });

  test("aggregate takes the same stages", async () => {
    expect(await field("n", "db.Big.aggregate([{$between: [5, 9]}, {$last: 3}, {$first: {}}])")).toEqual([6]);
    expect(await run("db.Big.aggregate([{$limit: 4}, {$count: 'all'}])")).toEqual([{ all: 4 }]);
    await refuses("db.Big.aggregate([{$lookup: {from: 'a', localFeild: 'b'}}])", 422, 'did you mean "localField"');
  });

  test("endless work stops at the time limit, or when it is called off", async () => {
    const endless = `${numbers(1000)} | addFields({m: {$range: [0, 1000]}}) | unwind("m") | addFields({o: {$range: [0, 1000]}}) | unwind("o") | count()`;
    await refuses(endless, 422, "limit of 0.05 seconds", { limits: { statementSeconds: 0.05 } });
    await expect(run(endless, { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({ name: "TimeoutError" });
  });

  test("what writes runs even if nothing reads it, and may write to its own source", async () => {
    await run("db.Self.insertOne({_id: 1, tags: ['a', 'b']}) | empty()");
    await run("stream.Self.unset('_id') | out('Self') | limit(0)");
    for (const _ of [1, 2]) await run("stream.Self.match({_id: 1}) | spinOut({path: 'tags', into: 'Tags'}) | empty()");
    expect(await field("count", "db.Self.count()")).toEqual([2]);
    expect(await run("db.Tags.find({}, {_id: 0})")).toEqual([
      { value: "a", parentId: 1 },
      { value: "b", parentId: 1 },
    ]);
  });

  test("split sends each document to its value's collection", async () => {
    await run("stream.x.new({c: 'b'}, {c: 1}, {}, {c: 'b'}) | split({by: $c, into: 'Part'})");
    expect(await Promise.all(["b", "1", "null"].map((name) => field("count", `db.Part_${name}.count()`)))).toEqual([
      [2],
      [1],
      [1],
    ]);
  });

  test.each([false, true])("join takes values as data, with an index: %s", async (indexed) => {
    await run(
      "db.Right.saveMany([{_id: 1, a: [1, 2], b: 'x'}, {_id: 2, a: 1, b: 'y'}, {_id: 3, a: null, b: 'x'}, {_id: 4, a: 1, b: 'x'}])",
    );
    if (indexed) await run("db.Right.createIndex({a: 1})");
    const left = "stream.x.new({v: 1}, {v: {$gt: 0}}, {}, {v: 2})";
    expect(
      await field("r", `${left} | join({with: 'Right', on: {a: $v, b: 'x'}, as: 'r'}) | evaluate({r: $r._id})`),
    ).toEqual([1, 4, 1]);
    expect(await field("a", `${left} | evaluate({a: $v}) | minus({with: 'Right', on: 'a', filter: {b: 'y'}})`)).toEqual(
      [{ $gt: 0 }, undefined, 2],
    );
  });

  test("getRelated goes both ways and ends on a cycle", async () => {
    const to = (code) => `{$ref: 'Ring', $id: '${code}'}`;
    await run(
      `db.Ring.insertMany([{_id: 'a', next: ${to("b")}}, {_id: 'b', next: [${to("c")}], boss: ${to("a")}}, {_id: 'c', next: ${to("a")}}])`,
    );
    const related = (options) =>
      field("ids", `stream.Ring.first() | getRelated({${options}, into: 'r'}) | evaluate({ids: $r._id})`);
    expect(await related("recurse: true")).toEqual([["b", "c"]]);
    expect(await related("relType: 'next', direction: -1, recurse: 9")).toEqual([["c", "b"]]);
    expect(await related("relType: 'boss'")).toEqual([[]]);
  });

  test("classifiers read dates, leave ids out, and name a misspelt class", async () => {
    const days = `${numbers(40)} | evaluate({id: {$concat: ['p', {$toString: $n}]}, late: {$gte: [$n, 20]}, day: {$concat: ['01/02/', {$toString: {$add: [1980, $n]}}]}})`;
    const [built] = await run(
      `${days} | arrf({day: 'date dd/MM/yyyy'}) | classifierBuild({'bayes.NaiveBayes': {className: 'late', numFolds: 4, note: 'kept'}})`,
    );
    expect(built).toMatchObject({
      note: "kept",
      numFolds: 4,
      model: { attributes: [{ name: "day", type: "numeric" }] },
    });
    expect(
      await field(
        "Class",
        `stream.x.new({day: '01/01/1981'}, {day: '01/01/2018'}) | classifierPredict(${JSON.stringify(built)})`,
      ),
    ).toEqual(["false", "true"]);
    await refuses(`${days} | classifierBuild({'trees.J48': {className: 'lat'}})`, 422, 'did you mean "late"');
  });

  test("a model that holds very large numbers works after it was stored", async () => {
    const rows = `${numbers(20)} | evaluate({x: {$multiply: [$n, 1e30]}, late: {$gte: [$n, 10]}})`;
    await run(`${rows} | classifierBuild({'trees.J48': {className: 'late'}}) | out('Large')`);
    const statement = "stream.x.new({x: 2e30}, {x: 2e31}) | classifierPredict({modelFilter: {from: 'Large'}})";
    expect(await field("Class", statement)).toEqual(["false", "true"]);
  });

  test("a Hoeffding tree takes a stream, and a stored model is mapped to other names", async () => {
    const drawn = `stream.x.empty() | classifierBuild({'bayes.net.BayesNetGenerator': {options: '-N 4 -A 6'}}) | classifierSample({count: 11000})`;
    await run(`${drawn} | classifierBuild({'trees.HoeffdingTree': {className: 'Node4'}}) | out('Streamed')`);
    expect(await field("evaluation", "db.Streamed.find()")).toMatchObject([{ instances: 11000, numFolds: 0 }]);

    await run(
      `${numbers(30)} | addFields({y: {$multiply: [$n, 2]}}) | classifierBuild({'trees.M5P': {className: 'y'}}) | out('Lines')`,
    );
    const warnings = [];
    const mapped = `{'misc.InputMappedClassifier': {modelFilter: {from: 'Lines'}, fieldNames: {n: 'count'}, ignoreCaseForName: true}}`;
    await run(`stream.x.empty() | classifierBuild(${mapped}) | out('Mapped')`, {
      onWarning: (text) => warnings.push(text),
    });
    expect(
      await field("Class", "stream.x.new({COUNT: 7}) | classifierPredict({modelFilter: {from: 'Mapped'}})"),
    ).toEqual([expect.closeTo(14)]);
    expect(warnings).toContainEqual(expect.stringContaining('did you mean "ignoreCaseForNames"'));
  });
});

test("odd arguments are refused as a user's mistake, and never crash", async () => {
  const names = (await run("help | match({kind: {$ne: 'general'}})")).map(({ name }) => name);
  const keys =
    "a _id path with to from by into on index toString __proto__ isLosslessNumber length input $set $push $each $in $type $regex $near $sum $expr $elemMatch $literal".split(
      " ",
    );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...String.raw`0 -1 1 1.5 1e400 true null "" "a" "\u0000" $a /a/`.split(" ")),
      fc.array(tie("value"), { maxLength: 2 }).map((items) => `[${items.join()}]`),
      tie("document"),
      tie("document"),
    ),
    document: fc
      .array(fc.tuple(fc.constantFrom(...keys), tie("value")), { maxLength: 2 })
      .map((fields) => `{${fields.map((pair) => pair.join(":")).join()}}`),
  }));
  const survives = async (name, args) => {
    await run("db.Any.save({_id: 1, a: [1, {a: 'x'}]})", { database: "odd" });
    const failure = await run(`db.Any.${name}(${args.join()})`, { database: "odd" })
      .then((documents) => void stringifyJson(documents))
      .catch((error) => error);
    expect(failure?.name === "Problem" ? undefined : failure).toBeUndefined();
  };
  const safe = names.filter((name) => !/File|restGet/.test(name));
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...safe), fc.array(value, { minLength: 1, maxLength: 2 }), survives),
    { seed: 8, numRuns: 100 },
  );
});
