// One `serve --no-worker` and 1, 2 and 4 `worker` processes on one PostgreSQL and one Redis, fed in batches.
import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { printTable, withPeople } from "./measure.mjs";
import { freePort } from "../dist/store/embedded/sockets.js";
import { learnSchema, Server } from "./server.mjs";

const POSTED_AT_ONCE = 1000;

async function matchWith(people, workers) {
  const port = await freePort();
  const server = new Server(people, { REDIS_URL: `redis://127.0.0.1:${port}` });
  const [header, ...lines] = readFileSync(people.path("records.csv"), "utf8").trimEnd().split("\n");
  try {
    server.run("redis-server", ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", people.folder]);
    await server.start("--no-worker");
    for (let started = 0; started < workers; started++) server.onefold("worker");
    const times = await server.time(async () => {
      for (let at = 0; at < lines.length; at += POSTED_AT_ONCE) {
        const body = [header, ...lines.slice(at, at + POSTED_AT_ONCE)].join("\n");
        const reply = await fetch(`${server.url}/index`, {
          method: "POST",
          headers: { "content-type": "text/csv" },
          body,
        });
        const answer = await reply.text();
        if (!reply.ok) throw new Error(answer);
      }
      await server.settled();
    });
    const live = await people.f1(await server.entities());
    // Keys that became crowded on the way are the one thing that may differ, and a rebuild evens them out.
    await server.call("/rebuild", {});
    await server.settled();
    return { workers, ...times, live, entities: await server.entities() };
  } finally {
    await server.stop();
  }
}

export const workers = ({ rows, skew }) =>
  withPeople(rows, { skew }, async (people) => {
    learnSchema(people);
    const runs = [];
    for (const count of [1, 2, 4]) runs.push(await matchWith(people, count));
    printTable(
      ["workers", "wall", "database CPU a record", "F1", "entities after a rebuild"],
      runs.map((run) => [
        run.workers,
        `${run.seconds.toFixed(1)} s`,
        `${((run.databaseSeconds / rows) * 1e6).toFixed(0)} µs`,
        run.live.toFixed(4),
        `${new Set(run.entities).size}, ${isDeepStrictEqual(run.entities, runs[0].entities) ? "the same" : "DIFFERENT"}`,
      ]),
    );
  });
