// The service under a learned schema: a first load, 2% more records posted live, and the latency of a match.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { linesOf, median, ONEFOLD, printTable, rowOfKey, timed, withPeople } from "./measure.mjs";

const LATE_SHARE = 0.02;
const POSTED_AT_ONCE = 100;
const TIMED_CALLS = 1000;

async function freePort() {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

/** `onefold serve` on its embedded PostgreSQL, whatever the caller's settings say. */
async function startServer(people) {
  const PORT = await freePort();
  const {
    DATABASE_URL: _database,
    REDIS_URL: _redis,
    API_KEYS: _keys,
    SCHEMA_DIR: _schemas,
    ...inherited
  } = process.env;
  const env = {
    ...inherited,
    HOST: "127.0.0.1",
    PORT,
    schemaDir: people.path("schemas"),
    DATA_DIR: people.path("data"),
  };
  const log = openSync(people.path("log"), "a");
  const child = spawn(process.execPath, [ONEFOLD, "serve"], { env, stdio: ["ignore", log, log] });
  const ended = once(child, "exit");
  const url = `http://127.0.0.1:${PORT}`;

  async function call(route, body) {
    const posting = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    const reply = await fetch(url + route, body && posting);
    if (!reply.ok) throw new Error(`${route}: ${reply.status} ${await reply.text()}`);
    return reply.json();
  }
  async function until(route, isDone) {
    while (!(await call(route).then(isDone, () => false))) {
      if (child.exitCode !== null || child.signalCode)
        throw new Error(`The server ended:\n${readFileSync(people.path("log"), "utf8").slice(-2000)}`);
      await sleep(100);
    }
  }
  await until("/ready", () => true);
  return {
    url,
    call,
    async secondsToSettle(send) {
      const began = performance.now();
      await send();
      await until("/stats", ({ pending }) => pending === 0);
      return (performance.now() - began) / 1000;
    },
    async stop() {
      child.kill();
      await ended;
    },
  };
}

/** Writes first.csv, and returns the rest of the rows as records. The generator quotes nothing. */
function holdBackLate(people) {
  const [header, ...all] = readFileSync(people.path("records.csv"), "utf8").trimEnd().split("\n");
  const late = all.splice(-Math.ceil(all.length * LATE_SHARE));
  writeFileSync(people.path("first.csv"), [header, ...all, ""].join("\n"));
  const fields = header.split(",");
  return late.map((line) => Object.fromEntries(line.split(",").map((cell, at) => [fields[at], cell])));
}

async function latency(items, call) {
  const times = [];
  for (const item of items.slice(0, TIMED_CALLS)) {
    const began = performance.now();
    await call(item);
    times.push(performance.now() - began);
  }
  return { p50: median(times), p99: times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)] };
}

async function exportedEntities(people, server) {
  const entities = new Float64Array(people.rows);
  const numbers = new Map();
  const { body } = await fetch(`${server.url}/export?format=ndjson`);
  for await (const line of linesOf(Readable.fromWeb(body))) {
    const { key, entityId } = JSON.parse(line);
    if (!numbers.has(entityId)) numbers.set(entityId, numbers.size);
    entities[rowOfKey(key)] = numbers.get(entityId);
  }
  return entities;
}

async function measure(people, server, baseline) {
  const late = holdBackLate(people);
  const stored = [];
  const first = await server.secondsToSettle(() =>
    timed(ONEFOLD, "load", people.path("first.csv"), "--url", server.url),
  );
  const live = await server.secondsToSettle(async () => {
    for (let at = 0; at < late.length; at += POSTED_AT_ONCE) {
      stored.push(...(await server.call("/index", late.slice(at, at + POSTED_AT_ONCE))).records);
    }
  });
  const read = await latency(stored, ({ _id }) => server.call(`/records/${_id}`));
  const match = await latency(late, ({ id: _id, ...record }) => server.call("/match", record));
  const served = await people.f1(await exportedEntities(people, server));
  const offline = await people.f1(await people.entitiesIn("onefold.csv"));

  const load = (seconds, records) => [
    `${seconds.toFixed(1)} s, ${(records / seconds).toFixed(0)} records/s`,
    `${(seconds / baseline).toFixed(2)}× the baseline`,
  ];
  const times = ({ p50, p99 }) => `median ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms`;
  printTable(
    [`${people.rows.toLocaleString("en")} rows`, "measured", "compared"],
    [
      ["baseline", `${baseline.toFixed(1)} s`, ""],
      ["first load, until matched", ...load(first, people.rows - late.length)],
      ["2% more, posted live, until matched", ...load(live, late.length)],
      ["GET /records/{_id}", times(read), ""],
      ["POST /match", times(match), `${(match.p50 / read.p50).toFixed(1)}× a read`],
      ["pairwise F1", served.toFixed(4), `${offline.toFixed(4)} offline`],
    ],
  );
}

export const service = ({ rows, runs, skew }) =>
  withPeople(rows, { skew }, async (people) => {
    const baseline = median(Array.from({ length: runs }, () => people.baseline().seconds));
    // Under root, PostgreSQL runs as another user, who must be able to reach its data.
    chmodSync(people.folder, 0o755);
    mkdirSync(people.path("schemas"));
    people.dedupe("--save-schema", people.path("schemas/people.json"));
    const server = await startServer(people);
    try {
      await measure(people, server, baseline);
    } finally {
      await server.stop();
    }
  });
