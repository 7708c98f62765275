// Walks over relationships, against the read of one record. People have households, open reviews and a referrer each.
import { readFileSync, writeFileSync } from "node:fs";
import { median, printTable, withPeople } from "./measure.mjs";
import { learnSchema, Server } from "./server.mjs";
import { latency } from "./service.mjs";

const TIMED_CALLS = 500;
/** Each row refers to an earlier one, and each is referred to by this many. */
const CHILDREN = 3;

const referrerOf = (row) => Math.floor((row - 1) / CHILDREN);

/** Writes referred.csv, and returns each row's key. The generator quotes nothing. */
function addReferrers(people) {
  const [header, ...lines] = readFileSync(people.path("records.csv"), "utf8").trimEnd().split("\n");
  const keys = lines.map((line) => line.slice(0, line.indexOf(",")));
  const referred = lines.map((line, row) => `${line},${keys[referrerOf(row)] ?? ""}`);
  writeFileSync(people.path("referred.csv"), [`${header},referrer`, ...referred, ""].join("\n"));
  return keys;
}

function addRelationships(people) {
  const schema = JSON.parse(readFileSync(people.path("schemas/people.json"), "utf8"));
  const [{ tableName, columns }] = schema.Tables;
  columns.push({ colName: "referrer", references: { table: tableName } });
  const rulePurpose = ["Surname", "Address"].map((purposeName) => ({ purposeName }));
  schema.Rules.push({ order: schema.Rules.length, action: "HOUSEHOLD", highScore: 90, lowScore: 90, rulePurpose });
  writeFileSync(people.path("schemas/people.json"), JSON.stringify(schema));
}

async function measure(server, keys) {
  const recordOf = async (row) => (await server.call(`/records?key=${keys[row]}`)).items[0];
  // Cousins, from all over the table: two steps up and two down.
  const pairs = [];
  for (let at = 1; at <= TIMED_CALLS; at++) {
    const grandparent = Math.floor((at / (TIMED_CALLS + 1)) * (keys.length / CHILDREN ** 2 - 2));
    const first = CHILDREN ** 2 * grandparent + CHILDREN + 1;
    pairs.push([await recordOf(first), await recordOf(first + CHILDREN)]);
  }
  const calls = {
    read: ([a]) => server.call(`/records/${a._id}`),
    related: ([a]) => server.call(`/entities/${a.entityId}/related?depth=2`),
    path: ([a, b]) => server.call(`/paths?from=${a.entityId}&to=${b.entityId}`),
  };
  // This pass also warms all three alike.
  const [fourApart, found] = [[], []];
  for (const pair of pairs) {
    await calls.read(pair);
    found.push((await calls.related(pair)).total);
    if ((await calls.path(pair)).steps.length === 4) fourApart.push(pair);
  }
  const read = await latency(fourApart, calls.read);
  const row = (name, { p50, p99 }) => [
    name,
    `${p50.toFixed(2)} ms`,
    `${p99.toFixed(1)} ms`,
    `${(p50 / read.p50).toFixed(1)}×`,
  ];
  printTable(
    [`${keys.length.toLocaleString("en")} records, ${fourApart.length} calls`, "median", "p99", "of a read"],
    [
      row("GET /records/{_id}", read),
      row(`related at depth 2 (median ${median(found)} found)`, await latency(fourApart, calls.related)),
      row("a path of four steps", await latency(fourApart, calls.path)),
    ],
  );
}

export const related = ({ rows, skew }) =>
  withPeople(rows, { skew }, async (people) => {
    learnSchema(people);
    addRelationships(people);
    const keys = addReferrers(people);
    const server = new Server(people);
    try {
      await server.start();
      server.onefold("load", people.path("referred.csv"), "--url", server.url);
      await server.until("/stats", ({ records, pending }) => records === keys.length && pending === 0);
      await measure(server, keys);
    } finally {
      await server.stop();
    }
  });
