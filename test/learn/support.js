import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runDedupe } from "../../src/dedupe/dedupe.ts";
import { csvLine } from "../../src/sources/write.ts";
import { packagePath } from "../../src/package-path.ts";

/** Records from a header and rows, with cells parted by a bar. */
export function table(header, ...rows) {
  const names = header.split("|");
  return rows.map((row) => Object.fromEntries(row.split("|").map((cell, at) => [names[at], cell])));
}

export const csvOf = (records) =>
  [Object.keys(records[0]), ...records.map(Object.values)].map((cells) => csvLine(cells)).join("");

/** Generated people in households, and each one's true entity. */
export function people(count) {
  const folder = mkdtempSync(join(tmpdir(), "onefold-people-"));
  execFileSync(process.execPath, [packagePath("bench/people.mjs"), String(count), folder, "5"]);
  const read = (name) => table(...readFileSync(join(folder, name), "utf8").replaceAll(",", "|").trimEnd().split("\n"));
  const [records, truth] = [read("records.csv"), read("truth.csv").map(({ entity }) => entity)];
  rmSync(folder, { recursive: true });
  return { records, truth };
}

export async function deduped(records, options = {}) {
  const run = await runDedupe({ records }, { threads: 1, ...options });
  const groups = new Map();
  run.matching.entityOf.forEach((entity, row) => groups.set(entity, [...(groups.get(entity) ?? []), row]));
  return { ...run, entityOf: run.matching.entityOf, merged: [...groups.values()].filter(({ length }) => length > 1) };
}
