// The fault run. `npm run faults` makes it longer, with another seed each time.
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describeWith } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { PEOPLE } from "./people.js";
import { Site } from "./site.js";
import { STEPS_A_ROUND, Workload } from "./workload.js";

const IS_LONG = process.env.FAULT_ROUNDS !== undefined;
const SEED = Number(process.env.FAULT_SEED ?? 1);
const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 10);
const PATIENCE_MS = 120_000 + ROUNDS * 20_000;

let undisturbed;
beforeAll(async () => {
  const server = await new TestServer([PEOPLE]).start();
  try {
    const workload = new Workload(server, SEED, ROUNDS);
    for (let round = 0; round < ROUNDS; round++) await workload.playRound();
    undisturbed = await workload.outcome();
  } finally {
    await server.close();
  }
}, PATIENCE_MS);

/** Every fault comes once, in a seeded order, before any comes again. The short run ends its faults there. */
function planFaults(names) {
  const orders = fc.sample(fc.shuffledSubarray(names, { minLength: names.length }), { seed: SEED, numRuns: ROUNDS });
  const moment = fc.noBias(fc.record({ afterSteps: fc.integer({ min: 1, max: STEPS_A_ROUND }), afterMs: fc.nat(30) }));
  const moments = fc.sample(moment, { seed: SEED, numRuns: ROUNDS });
  return moments.map((when, round) => ({ ...when, name: (IS_LONG ? orders.flat() : orders[0])[round] }));
}

async function disturb(site, workload, { name, afterSteps, afterMs }) {
  let steps = 0;
  let isDue;
  const due = new Promise((resolve) => (isDue = resolve));
  const playing = workload.playRound(() => ++steps === afterSteps && isDue());
  const striking = Promise.race([due, playing]).then(() => sleep(afterMs).then(site.faults[name]));
  const failure = (await Promise.allSettled([playing, striking])).find(({ status }) => status === "rejected");
  if (failure) throw new Error(`during "${name}": ${failure.reason.stack}\n${site.output.slice(-6000)}`);
}

/** Starting a process is dear, so the short run kills the API and the worker on one site only. */
const isChosen = (name, { queue }) => IS_LONG || queue === "Redis" || name.includes("PostgreSQL");

async function faultRun(shape) {
  const site = new Site();
  try {
    await site.start(shape);
    const workload = new Workload(site.server, SEED, ROUNDS);
    const plan = planFaults(Object.keys(site.faults).filter((name) => isChosen(name, shape)));
    for (const fault of plan) await disturb(site, workload, fault);
    if (site.toDatabase) site.toDatabase.cutsAt = () => false;

    const outcome = await workload.outcome();
    expect(workload.interrupted).toBeGreaterThan(0);
    expect(site.worker.running).toBe(true);
    if (IS_LONG) {
      const counts = `${undisturbed.stats.records} records, ${undisturbed.decisions.length} decisions`;
      process.stderr.write(`${plan.length} faults, ${workload.interrupted} requests sent again, ${counts}\n`);
    }
    return outcome;
  } finally {
    await site.close();
  }
}

const runOn = (database, queue) =>
  test(
    `faults lose nothing on an ${database} database, with the queue on ${queue}`,
    async () => expect(await faultRun({ database, queue })).toEqual(undisturbed),
    PATIENCE_MS,
  );

test("the undisturbed run has merges, changes and decisions to lose", () => {
  const { stats, decisions, histories, notes } = undisturbed;
  expect(stats.entities).toBeLessThan(stats.records - decisions.length);
  expect([decisions.length, notes.length]).not.toContain(0);
  expect(Object.values(histories).some((versions) => versions.length > 1)).toBe(true);
});

runOn("embedded", "PostgreSQL");
if (IS_LONG) runOn("external", "PostgreSQL");
describeWith("redis-server", "with Redis", () => runOn("external", "Redis"));
