// How well `onefold dedupe` does on labelled data, with no schema and no labels:
//   node bench/accuracy.mjs [--anonymous] [--drop-each] SET…
// A set is a folder with records.csv (an `id` column, and `source` if it has systems) and truth.csv (`id`, `entity`).
// FOLDER:link runs it with --link and counts only pairs from two systems. A number stands for so many generated people.
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { runDedupe } from "../dist/dedupe/dedupe.js";
import { loadDataset } from "../dist/columns/load.js";
import { evaluate } from "../dist/learn/evaluate.js";
import { People } from "./measure.mjs";

const GIVEN = ["id", "source"];

const { values: flags, positionals: sets } = parseArgs({
  allowPositionals: true,
  options: { anonymous: { type: "boolean" }, "drop-each": { type: "boolean" } },
});

function* recordsOf(rows, dropped) {
  const names = rows.columns.map((name, at) => (flags.anonymous && !GIVEN.includes(name) ? `c${at}` : name));
  const kept = [...names.keys()].filter((at) => rows.columns[at] !== dropped);
  for (let row = 0; row < rows.rowCount; row++)
    yield Object.fromEntries(kept.map((at) => [names[at], rows.cell(row, at)]));
}

async function measure(name, folder, link) {
  const rows = await loadDataset([join(folder, "records.csv")]);
  const labels = await loadDataset([join(folder, "truth.csv")]);
  const cells = (file, column) =>
    Array.from({ length: file.rowCount }, (_, row) => file.cell(row, file.columns.indexOf(column)));
  const entities = cells(labels, "entity");
  const entityOf = new Map(cells(labels, "id").map((id, row) => [id, entities[row]]));
  const truth = cells(rows, "id").map((id) => entityOf.get(id));
  const source = rows.columns.includes("source") ? "source" : undefined;
  const drops = flags["drop-each"] ? rows.columns.filter((column) => !GIVEN.includes(column)) : [undefined];
  for (const dropped of drops) {
    const { matching } = await runDedupe({ records: recordsOf(rows, dropped) }, { id: "id", source, link });
    const { pairwise, bCubed } = evaluate(matching.entityOf, truth, {
      systems: link ? cells(rows, "source") : undefined,
    });
    const figures = [pairwise.precision, pairwise.recall, pairwise.f1, bCubed.f1].map((figure) => figure.toFixed(3));
    console.log(
      `| ${[dropped ? `${name} without ${dropped}` : name, rows.rowCount.toLocaleString("en"), ...figures].join(" | ")} |`,
    );
  }
}

console.log("| set | rows | precision | recall | F1 | B-cubed F1 |\n| --- | --: | --: | --: | --: | --: |");
for (const set of sets.length > 0 ? sets : ["100000"]) {
  if (/^\d+$/.test(set)) {
    const people = new People(Number(set));
    await measure("generated people", people.folder, false).finally(() => people.remove());
  } else {
    const folder = set.replace(/:link$/, "");
    await measure(basename(folder), folder, folder !== set);
  }
}
