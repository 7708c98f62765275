// A system's first load, and then its nightly snapshot, in which a few rows are changed, gone or new.
import { createReadStream, createWriteStream } from "node:fs";
import { once } from "node:events";
import { pipeline } from "node:stream/promises";
import { linesOf, printTable, withPeople } from "./measure.mjs";
import { learnSchema, Server } from "./server.mjs";

/** Of each 300 rows, one is changed, one is gone and one is new: 1% in all. */
const [EVERY, CHANGED, GONE, NEW] = [300, 1, 101, 201];

/** A typing slip in the first cell of letters after the key. The generator quotes nothing. */
const withSlip = (line) => line.replace(/,(\p{L})(\p{L}{2})/u, ",$1$1$2");

function writeRows(people, name, rowOf) {
  async function* lines() {
    let at = 0;
    for await (const line of linesOf(createReadStream(people.path("records.csv")))) {
      const row = rowOf(line, at++ % EVERY);
      if (row) yield `${row}\n`;
    }
  }
  return pipeline(lines, createWriteStream(people.path(name)));
}

/** Each load gets a process of its own, so that the peak of memory is that load's. */
async function timeLoad(server, name) {
  await server.start();
  const { seconds } = await server.time(async () => {
    const [status] = await once(
      server.onefold("load", server.people.path(name), "--snapshot", "--url", server.url),
      "exit",
    );
    if (status !== 0) throw new Error(`onefold load ${name} failed`);
  });
  const { counts } = (await server.call("/jobs")).items[0];
  const megabytes = server.peakMegabytes;
  server.serving.kill();
  await once(server.serving, "exit");
  return { seconds, megabytes, counts };
}

export const snapshot = ({ rows, skew }) =>
  withPeople(rows, { skew }, async (people) => {
    learnSchema(people);
    await writeRows(people, "first.csv", (line, at) => at !== NEW && line);
    await writeRows(people, "night.csv", (line, at) => at !== GONE && (at === CHANGED ? withSlip(line) : line));
    const server = new Server(people);
    try {
      const loads = { first: await timeLoad(server, "first.csv"), nightly: await timeLoad(server, "night.csv") };
      printTable(
        ["load, until matched", "wall", "of the first", "peak memory of serve", "created", "updated", "deleted"],
        Object.entries(loads).map(([name, { seconds, megabytes, counts }]) => [
          name,
          `${seconds.toFixed(1)} s`,
          (seconds / loads.first.seconds).toFixed(2),
          `${megabytes.toFixed(0)} MB`,
          counts.created,
          counts.updated,
          counts.deleted,
        ]),
      );
    } finally {
      await server.stop();
    }
  });
