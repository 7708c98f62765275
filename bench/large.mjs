// What a write costs beside a large entity, and how long it holds up a decision that has nothing to do with it.
import { mkdirSync, chmodSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable, withPeople } from "./measure.mjs";
import { Server } from "./server.mjs";

const LINKED = 900;
const TIMES = 9;

const purpose = (name) => ({
  purposeName: name,
  purposeColumns: [
    { column: name, matchClass: "MatchIdentifier", purposeColumnMaps: [{ tableName: "T", tableColumn: name }] },
  ],
});

/** Records match where their codes are equal. The notes keep them from being twins. */
const SCHEMA = {
  SchemaName: "large",
  Tables: [
    { tableName: "T", columns: [{ colName: "id", primaryKey: true }, { colName: "code" }, { colName: "note" }] },
  ],
  Purposes: [purpose("code"), purpose("note")],
  Indexes: [{ indexName: "code", purposeName: "code", exactIndex: true, keyThreshold: 2 * LINKED }],
  Rules: [
    { order: 0, rulePurpose: [{ purposeName: "code" }] },
    { order: 1, rulePurpose: [{ purposeName: "note" }] },
  ],
};

const member = (id, note = id) => ({ id: `m${id}`, code: "KX100200", note: `NOTE-${note}-A` });
const stranger = (id) => ({ id: `s${id}`, code: `ZW7${id}X48`, note: `NOTE-${id}-B` });

async function millisecondsOf(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

async function medianOf(each) {
  const times = [];
  for (let n = 0; n < TIMES; n++) times.push(await each(n));
  return `${median(times).toFixed(0)} ms`;
}

async function measure(server) {
  const store = async (records) => (await server.call("/index", records)).records;
  async function matched() {
    while ((await server.call("/stats")).pending > 0) await sleep(2);
  }
  const untilMatched = (work) => millisecondsOf(() => work().then(matched));
  const members = await store(Array.from({ length: LINKED }, (_, n) => member(n)));
  const strangers = await store(Array.from({ length: 4 * TIMES }, (_, n) => stranger(n)));
  await server.settled();
  const decide = () => server.call("/decisions", { a: strangers.pop()._id, b: strangers.pop()._id, verdict: "same" });
  const remove = ({ _id }) => fetch(`${server.url}/records/${_id}`, { method: "DELETE" });

  /** The longest that any of a row of dry runs waits while the write is matched. They take the lock as a decision does. */
  async function longestWait(n) {
    const pair = { a: strangers[0]._id, b: strangers[1]._id, verdict: "same" };
    let isMatched = false;
    const writing = untilMatched(() => store(member(2 * LINKED + n))).then(() => (isMatched = true));
    const waits = [];
    do
      waits.push(
        await millisecondsOf(() => server.call("/edits?dryRun=true", { acts: [{ type: "decide", ...pair }] })),
      );
    while (!isMatched);
    await writing;
    return Math.max(...waits);
  }

  /** Each round writes other records, from `first` on. */
  const writes = async (first) => [
    ["one more of them", await medianOf((n) => untilMatched(() => store(member(LINKED + first + n))))],
    ["one of them changed", await medianOf((n) => untilMatched(() => store(member(100 + first + n, `${first + n}X`))))],
    ["one of them deleted", await medianOf((n) => untilMatched(() => remove(members[first + n])))],
  ];

  printTable(
    [`beside ${LINKED} records that all link`, "median"],
    [
      ["an unrelated record, until matched", await medianOf((n) => untilMatched(() => store(stranger(100 + n))))],
      ...(await writes(0)),
      ["an unrelated decision", await medianOf(() => millisecondsOf(decide))],
      ["its longest wait behind one more of them", await medianOf(longestWait)],
    ],
  );
  await server.call("/decisions", { a: members.at(-1)._id, b: members.at(-2)._id, verdict: "different" });
  printTable(["once two of them are called different", "median"], await writes(200));
}

export const large = () =>
  withPeople(1, {}, async (people) => {
    chmodSync(people.folder, 0o755);
    mkdirSync(people.path("schemas"));
    writeFileSync(people.path("schemas/large.json"), JSON.stringify(SCHEMA));
    const server = new Server(people);
    try {
      await server.start();
      await measure(server);
    } finally {
      await server.stop();
    }
  });
