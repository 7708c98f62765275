// Text, places, partial and TTL indexes, and capped collections. Scores and distances are those of MongoDB 8.3.
import fc from "fast-check";
import { deleteExpired } from "../../src/monsterdb/collections/expiry.ts";
import { countingService, statementsOn } from "./in-process.js";

const service = countingService();

const { start, run, field, refuses } = statementsOn(() => service);
const json = JSON.stringify;
const ids = (statement, options) => field("_id", statement, options);
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 20, numRuns });
const stageOf = async (name, filter) => (await field("stage", `db.${name}.explain(${filter})`))[0];
const fill = (name, documents) =>
  run(`db.${name}.insertMany(${json(documents.map((each, _id) => ({ _id, ...each })))})`);

describe("a text index", () => {
  const search = (text, more = "") => `{$text: {$search: ${json(text)}${more}}}`;

  beforeAll(async () => {
    await run(`db.Text.createIndex({a: "text", "b.c": "text"}, {weights: {a: 2}})`);
    await fill("Text", [
      { a: "Coffee shops and coffee" },
      { a: "shop", b: [{ c: "Café con leche" }, { c: ["pre-market"] }] },
      { a: "the cafe", other: "coffee" },
      { a: "Häuser", language: "german", b: { c: "running", language: "en" } },
    ]);
  });

  test.each([
    ["shopping", "", [0, 1]],
    ["coffee cafe", "", [0, 1, 2]],
    ['"coffee shop" cafe', "", [0]],
    ["shop -coffee", "", [1]],
    ['shop -"con leche"', "", [0]],
    ["shop-market", "", [0, 1]],
    ["-shop", "", []],
    ["the", "", []],
    ["cafe", ", $diacriticSensitive: true", [2]],
    ["Cafe", ", $caseSensitive: true", [1]],
    ["Hauses", ", $language: 'de'", [3]],
    ["runs", "", [3]],
  ])("finds %s%s", async (text, more, found) =>
    expect(await ids(`db.Text.find(${search(text, more)})`)).toEqual(found),
  );

  test("its score goes through projections, other stages and a sort in files", async () => {
    const [filter, score] = [search("coffee shop"), `{$meta: "textScore"}`];
    const scores = [2.5 + 4 / 3, 2.2].map((each) => expect.closeTo(each, 12));
    expect(await run(`db.Text.find(${filter}, {s: ${score}}).limit(1)`)).toMatchObject([
      { a: "Coffee shops and coffee", s: scores[0] },
    ]);
    const stream = `stream.Text.match(${filter}) | project({a: 1}) | sort({_id: -1}) | sort({s: ${score}}) | set({s: ${score}})`;
    expect(await field("s", stream, { limits: { memory: 1 } })).toEqual(scores);
  });

  test("it follows writes, and serves them", async () => {
    await run(`db.Text.updateMany(${search("running")}, {$set: {b: {c: "walked", language: "en"}}})`);
    expect([await ids(`db.Text.find(${search("run")})`), await ids(`db.Text.find(${search("walk")})`)]).toEqual([
      [],
      [3],
    ]);
    expect(await stageOf("Text", search("walk"))).toBe("IXSCAN");
    expect(await ids(`db.Text.find({a: "shop"})`)).toEqual([1]);
    expect(await ids(`db.Text.find({$or: [${search("walk")}, {other: "coffee"}]})`)).toEqual([2, 3]);
  });

  test.each([
    [`db.Text.find({$nor: [${search("a")}]})`, 422, "top of a filter"],
    [`db.Text.find({$and: [${search("a")}, ${search("b")}]})`, 422, "at most one"],
    [`stream.Text.limit(9) | match(${search("a")})`, 422, "first stage"],
    [`db.Text.find({}, {s: {$meta: "textScore"}})`, 422, "$text has found"],
    [`db.Text.insertOne({language: "Klingon"})`, 422, 'language is "Klingon"'],
    [`db.Text.createIndex({z: "text"})`, 409, "one text index"],
    [`db.Text.createIndex({z: 1}, {weights: {z: 2}})`, 422, "for a text index"],
    [`db.NoText.insertOne({}) | switch({to: "NoText", filter: ${search("a")}})`, 422, "needs a text index"],
  ])("refuses %s", (statement, status, cause) =>
    expect(run(statement)).rejects.toMatchObject({ status, message: expect.stringContaining(cause) }),
  );
});

describe("places", () => {
  const point = (...coordinates) => ({ type: "Point", coordinates });
  const polygon = (...rings) => ({ type: "Polygon", coordinates: rings });
  const line = (...coordinates) => ({ type: "LineString", coordinates });
  const square = (x, y, side) =>
    [0, 1, 2, 3, 0].map((at) => [x + side * (at % 3 ? 1 : 0), y + side * (at > 1 ? 1 : 0)]);
  const arctic = [0, 90, 180, -90].map((longitude) => [longitude, 80]);
  const crs = { type: "name", properties: { name: "urn:x-mongodb:crs:strictwinding:EPSG:4326" } };
  const holed = polygon(square(0, 0, 9), square(4, 4, 1));
  const manySided = polygon(Array.from({ length: 720 }, (_, at) => [at / 2 - 180, 1]));

  test.each([
    [
      "a point across the date line",
      point(-179, 0),
      polygon([
        [170, -5],
        [-170, -5],
        [-170, 5],
        [170, 5],
      ]),
      true,
      true,
    ],
    ["the pole", point(33, 90), polygon(arctic), true, true],
    ["a point that an edge bulges past", point(45, 81), polygon(arctic), false, false],
    ["the larger side", point(0, -60), { ...polygon(arctic.toReversed()), crs }, true, true],
    ["nearly a hemisphere", point(7, 2), manySided, true, true],
    ["just outside that", point(7, 0.9), manySided, false, false],
    ["a point in a hole", point(4.5, 4.5), holed, false, false],
    ["a corner", point(9, 9), holed, true, true],
    ["a line through a hole", line([1, 4.5], [8, 4.5]), holed, false, true],
    ["a line right across", line([-1, 1], [10, 1]), holed, false, true],
    ["a polygon around a hole", polygon(square(3, 3, 3)), holed, false, true],
    ["a polygon that is the hole", polygon(square(4, 4, 1)), holed, false, true],
    ["a polygon around all", polygon(square(-5, -5, 20)), holed, false, true],
    ["a polygon inside", polygon(square(1, 1, 1)), holed, true, true],
  ])("%s", async (_, at, $geometry, isWithin, intersects) => {
    const meets = async (operator) =>
      (await run(`stream.x.new(${json({ at })}) | match(${json({ at: { [operator]: { $geometry } } })})`)).length === 1;
    expect([await meets("$geoWithin"), await meets("$geoIntersects")]).toEqual([isWithin, intersects]);
  });

  const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((each) => each / 10);
  const position = fc.oneof(
    fc.tuple(tenths(-180, 180), fc.oneof(tenths(87, 90), tenths(-90, -87))),
    fc.tuple(fc.oneof(tenths(177, 180), tenths(-180, -177)), tenths(-3, 3)),
    fc.tuple(tenths(-180, 180), tenths(-90, 90)),
    fc.constant([0, 0]),
  );
  const extended = fc.tuple(tenths(170, 179), tenths(-80, 80), tenths(1, 9)).chain(([x, y, side]) => {
    const corners = square(x, y, side).map(([longitude, latitude]) => [((longitude + 180) % 360) - 180, latitude]);
    return fc.constantFrom(polygon(corners), line(...corners.slice(0, 3)), line([x, 85], [x - 179, 85]));
  });

  test.each([
    ["2dsphere", fc.oneof(position, extended, fc.array(position, { maxLength: 2 })), ""],
    ["2d", fc.oneof(position, fc.array(position, { maxLength: 2 })), ", {min: -200, max: 1000}"],
  ])("a %s index gives what a scan gives, in the same order", async (kind, place, options) => {
    const name = `On${kind}`;
    await fill(name, sample(fc.record({ at: place }), 500));
    await run(`db.${name}.createIndex({at: "${kind}"}${options})`);
    const conditions = sample(fc.tuple(position, extended, tenths(0, 20)), 4).flatMap(([centre, $geometry, size]) => [
      { $near: { $geometry: point(...centre), $minDistance: size * 1e4 } },
      { $near: centre, $maxDistance: 5 * size },
      { $geoWithin: { $centerSphere: [centre, size / 20] } },
      { $geoWithin: { $box: [centre, [size, size]] } },
      { $geoIntersects: { $geometry } },
    ]);
    let found = 0;
    for (const at of conditions) {
      const scanned = await ids(`stream.${name}.skip(0) | match(${json({ at })})`);
      expect([at, await ids(`db.${name}.find(${json({ at })})`)]).toEqual([at, scanned]);
      found += scanned.length;
    }
    expect([found > 1000, await stageOf(name, json({ at: conditions[0] }))]).toEqual([true, "IXSCAN"]);
  });

  test("$near reads little, even from afar, and loses nothing when its index is dropped", async () => {
    await fill(
      "Grid",
      Array.from({ length: 2500 }, (_, at) => ({ at: [(at % 50) / 1000, Math.floor(at / 50) / 1000] })),
    );
    await run(`db.Grid.createIndex({at: "2dsphere"})`);
    const near = `{at: {$near: {$geometry: ${json(point(-40, -40))}}}}`;
    service.rowsRead = 0;
    expect(await ids(`db.Grid.find(${near}).limit(1)`)).toEqual([0]);
    expect(service.rowsRead).toBeLessThan(250);
    expect(await ids(`db.Grid.findOneAndDelete({at: {$near: [1, 1]}})`)).toEqual([2499]);
    const [all, seen] = [await ids(`db.Grid.find(${near})`), []];
    for await (const { _id } of start(`db.Grid.find(${near})`)) {
      if (seen.push(_id) === 1) await run(`db.Grid.dropIndex("at_2dsphere")`);
    }
    expect(seen).toEqual(all);
  });

  test("geoNear gives MongoDB's distances", async () => {
    await run(`db.Near.createIndex({at: "2dsphere"})`);
    await fill("Near", [{ at: [1, 1] }, { at: line([-1, 0], [-1, 5]) }, {}]);
    const stage = (more) => `db.Near.aggregate([{$geoNear: {distanceField: "d", ${more}}}])`;
    const metres = [111318.84502145, 157424.62387233].map((each) => expect.closeTo(each, 5));
    expect(await field("d", stage(`near: ${json(point(0, 0))}`))).toEqual(metres);
    expect(await run(stage(`near: [0, 0], spherical: true, minDistance: 0.02, includeLocs: "w"`))).toEqual([
      { _id: 0, at: [1, 1], d: expect.closeTo(0.024682056391766, 12), w: [1, 1] },
    ]);
    const inner = `[{$geoNear: {near: ${json(point(0, 0))}, distanceField: "d"}}]`;
    expect(await field("d", `stream.x.empty() | unionWith({coll: "Near", pipeline: ${inner}})`)).toEqual(metres);
    await refuses(`stream.Near.facet({all: ${inner}})`, 422, "first stage");
    expect(await field("indexes", `${stage("near: [0, 0]")}.explain()`)).toEqual([["at_2dsphere"]]);
  });

  test.each([
    [`db.Near.insertOne({at: [10, 95]})`, "within ±180 and ±90"],
    [`db.Near.insertOne({at: "Leeds"})`, 'cannot hold at: "Leeds"'],
    [
      `db.Near.insertOne({at: ${json(
        polygon([
          [0, 0],
          [1, 1],
          [1, 0],
          [0, 1],
        ]),
      )}})`,
      "crosses or touches itself",
    ],
    [`db.Near.find({at: {$geoWithin: ${json(polygon(square(0, 0, 1), square(5, 5, 1)))}}})`, "hole is not inside"],
    [`db.Near.find({at: {$near: {$geometry: ${json(point(0, 0))}, $maxDistanse: 1}}})`, "$maxDistance"],
    [`db.On2d.insertOne({at: [0, 1001]})`, "from -200 to 1000"],
    [`stream.Text.geoNear({near: [0, 0]})`, 'needs "key"'],
  ])("refuses %s", (statement, cause) => expect(run(statement)).rejects.toThrow(cause));
});

describe("a partial index", () => {
  test("never changes an answer", async () => {
    const value = fc.constantFrom(0, 1, 2, "1", null, true);
    const condition = fc.oneof(
      value,
      fc.tuple(fc.constantFrom("$gt", "$gte", "$lt", "$lte"), value).map(([name, bound]) => ({ [name]: bound })),
      fc.array(value, { maxLength: 2 }).map(($in) => ({ $in })),
      fc.constantFrom({ $exists: true }, { $type: "number" }, { $gt: 0, $lt: 2 }),
    );
    const filter = fc.oneof(
      fc.record({ a: condition }),
      fc.record({ $or: fc.tuple(fc.record({ a: condition }), fc.record({ a: condition })) }),
    );
    await fill(
      "Some",
      sample(
        fc.record(
          { k: fc.constant(1), a: fc.oneof(value, fc.array(value, { maxLength: 2 })) },
          { requiredKeys: ["k"] },
        ),
        60,
      ),
    );
    const filters = sample(filter, 24);
    const expected = await Promise.all(filters.map((each) => ids(`db.Some.find(${json(each)})`)));
    let served = 0;
    for (const partial of filters.slice(0, 12)) {
      await run(`db.Some.createIndex({k: 1}, {partialFilterExpression: ${json(partial)}})`);
      for (const [at, each] of filters.entries()) {
        if ((await stageOf("Some", json({ k: 1, ...each }))) !== "IXSCAN") continue;
        expect([partial, each, await ids(`db.Some.find(${json({ k: 1, ...each })})`)]).toEqual([
          partial,
          each,
          expected[at],
        ]);
        served += 1;
      }
      await run(`db.Some.dropIndex("k_1")`);
    }
    expect(served).toBeGreaterThan(20);
  });

  test("is unique only among its documents, as they come and go", async () => {
    await run(`db.Only.createIndex({e: 1}, {unique: true, partialFilterExpression: {on: true}})`);
    await fill("Only", [{ e: 1, on: true }, { e: 1 }]);
    await refuses(`db.Only.updateOne({_id: 1}, {$set: {on: true}})`, 409, "e: 1");
    await run(`db.Only.updateOne({_id: 0}, {$set: {on: false}})`);
    await run(`db.Only.updateOne({_id: 1}, {$set: {on: true}})`);
    expect(await ids(`db.Only.find({e: 1, on: true})`)).toEqual([1]);
    await refuses(`db.Only.createIndex({f: 1}, {partialFilterExpression: {a: {$ne: 1}}})`, 422, "only $and");
  });
});

test("a TTL index deletes what is due, and nothing that is no date", async () => {
  const ago = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();
  const kept = [ago(59), 1, "20010101", "2001-01", "soon", null, { $date: ago(-5) }].map((at) => ({ at, ends: true }));
  const due = [ago(61), [ago(0), ago(61)], "Mar 4, 2012", { $date: 0 }].map((at) => ({ at, ends: true }));
  await fill("Ttl", [...kept, { at: ago(61) }, ...Array.from({ length: 1100 }, (_, at) => due[at % due.length])]);
  await run(`db.Ttl.createIndex({at: 1}, {expireAfterSeconds: 3600, partialFilterExpression: {ends: true}})`);
  await run(`db.Ttl.updateOne({_id: 8}, {$set: {at: new Date()}})`);
  await deleteExpired(service);
  expect(await ids("db.Ttl.find()")).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  await refuses(`db.Ttl.createIndex({a: 1, b: 1}, {expireAfterSeconds: 1})`, 422, "one field");
});

describe("a capped collection", () => {
  const insert = (name, ...all) => run(`db.${name}.insertMany(${json(all.map((_id) => ({ _id })))})`);

  test("holds what MongoDB's holds, through updates, deletes and failed writes", async () => {
    await run(`db.createCollection("Cap", {capped: true, size: 100})`);
    await insert("Cap", ...Array(12).keys());
    expect(await ids("db.Cap.find()")).toEqual([5, 6, 7, 8, 9, 10, 11]);
    await run(`db.Cap.updateOne({_id: 11}, {$set: {s: "${"x".repeat(20)}"}})`);
    await refuses("db.Cap.insertMany([{_id: 20}, {_id: 11}])", 409, "_id 11");
    await run("db.Cap.deleteOne({_id: 9})");
    expect(await ids("db.Cap.find()")).toEqual([5, 6, 7, 8, 10, 11]);
    await insert("Cap", 12);
    expect(await ids("db.Cap.find()")).toEqual([7, 8, 10, 11, 12]);
    await run(`db.Cap.insertOne({_id: 13, s: "${"x".repeat(500)}"})`);
    expect(await ids("db.Cap.find()")).toEqual([13]);
    await run(`stream.x.new({_id: 1}, {_id: 2}) | out({to: "Cap", replace: true})`);
    expect(await ids("db.Cap.find()")).toEqual([1, 2]);
    await refuses(`db.createCollection("Cap", {capped: true, size: 200})`, 409, "exists already");
    await refuses(`db.createCollection("Cap2", {size: 200})`, 422, "capped: true");
  });

  test("frees the unique keys of what it lets go", async () => {
    await run("db.Ring.createIndex({k: 1}, {unique: true})");
    await fill(
      "Ring",
      Array.from({ length: 700 }, (_, k) => ({ k })),
    );
    await run("db.Ring.convertToCapped(100000, 3)");
    await Promise.all([0, 1].map((k) => run(`db.Ring.insertOne({k: ${k}})`)));
    expect((await field("k", "db.Ring.find()")).toSorted((a, b) => a - b)).toEqual([0, 1, 699]);
  });
});
