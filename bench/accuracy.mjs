// How well `onefold dedupe` does on labelled data with no schema and no labels, and how well it knows that:
//   node bench/accuracy.mjs [--leave-out] [--anonymous] [--drop-each] SET…
// A set is a folder with records.csv (an `id` column, and `source` if it has systems) and truth.csv (`id`, `entity`).
// FOLDER:link runs it with --link and counts only pairs from two systems. A number stands for so many generated people.
// With --leave-out, each set runs under priors that were fitted to the other sets only.
import { parseArgs } from "node:util";
import { runDedupe } from "../dist/dedupe/dedupe.js";
import { blockingLoss } from "../dist/learn/blocking-loss.js";
import { evaluate } from "../dist/learn/evaluate.js";
import { PRIORS } from "../dist/learn/priors/index.js";
import { fittedFrom, levelsByRole, readSet } from "./labelled.mjs";
import { People } from "./measure.mjs";

const GIVEN = ["id", "source"];
const HEADINGS = ["rows", "precision", "estimated", "recall", "estimated", "F1", "indexes find", "estimated"];

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { "leave-out": { type: "boolean" }, anonymous: { type: "boolean" }, "drop-each": { type: "boolean" } },
});

async function read(given) {
  if (!/^\d+$/.test(given)) return readSet(given);
  const people = new People(Number(given));
  const set = await readSet(people.folder).finally(() => people.remove());
  return { ...set, name: "generated people", isGenerated: true };
}

function disguised(record, dropped) {
  const named = ([name, value], at) => [flags.anonymous && !GIVEN.includes(name) ? `c${at}` : name, value];
  return Object.fromEntries(
    Object.entries(record).flatMap((cell, at) => (cell[0] === dropped ? [] : [named(cell, at)])),
  );
}

async function measure({ name, records, truth, options }, dropped) {
  const run = await runDedupe({ records: records.map((record) => disguised(record, dropped)) }, options);
  const { engine, matching, estimated, notes } = run;
  const systems = options.link ? records.map(({ source }) => source) : undefined;
  const { pairwise, pairs } = evaluate(matching.entityOf, truth, { systems });
  const loss = blockingLoss(engine, (row) => matching.profile(row), truth, systems);
  const found = 1 - (loss.noSharedKey + loss.onlyCrowdedKeys) / loss.pairs;
  const promised = /Should find about (\d+)%/.exec(notes.join())[1] / 100;
  const { precision, recall, f1 } = pairwise;
  const figures =
    pairs.true === 0
      ? [`${records.length - matching.entityCount} rows merged`, estimated.precision?.toFixed(3)]
      : [precision, estimated.precision, recall, estimated.recall, f1, found, promised].map((each) => each?.toFixed(3));
  const cells = [dropped ? `${name} without ${dropped}` : name, records.length.toLocaleString("en"), ...figures];
  console.log(`| ${cells.join(" | ")} |`);
}

const sets = [];
for (const given of positionals.length > 0 ? positionals : ["100000"]) {
  const set = await read(given);
  sets.push({ ...set, levels: flags["leave-out"] && !set.isGenerated ? await levelsByRole(set) : {} });
}
console.log(`| set | ${HEADINGS.join(" | ")} |\n| --- |${" --: |".repeat(HEADINGS.length)}`);
for (const set of sets) {
  if (flags["leave-out"]) PRIORS.fitted = fittedFrom(sets.filter((other) => other !== set).map(({ levels }) => levels));
  const columns = Object.keys(set.records[0]).filter((column) => !GIVEN.includes(column));
  for (const dropped of flags["drop-each"] ? columns : [undefined]) await measure(set, dropped);
}
