// Labelled sets, and what their true matches show of each role.
import { basename, join } from "node:path";
import { loadDataset } from "../dist/columns/load.js";
import { runDedupe } from "../dist/dedupe/dedupe.js";
import { compileMeasure, measure } from "../dist/engine/learned/measure.js";
import { levelOf, SAME_LEVEL } from "../dist/learn/fit/levels.js";
import { normalised, sum } from "../dist/learn/fit/numbers.js";

const LEAST_PAIRS = 50;

async function recordsIn(file) {
  const rows = await loadDataset([file]);
  return Array.from({ length: rows.rowCount }, (_, row) => rows.record(row));
}

/** A folder with records.csv (an `id` column, and `source` if it has systems) and truth.csv. FOLDER:link sets --link. */
export async function readSet(given) {
  const folder = given.replace(/:link$/, "");
  const records = await recordsIn(join(folder, "records.csv"));
  const entityOf = new Map((await recordsIn(join(folder, "truth.csv"))).map(({ id, entity }) => [id, entity]));
  const options = { id: "id", source: "source" in records[0] ? "source" : undefined, link: folder !== given };
  return { name: basename(folder), records, truth: records.map(({ id }) => entityOf.get(id)), options };
}

/** For each role in the set, the share of its true matches at each level. Each row is paired with its entity's next. */
export async function levelsByRole({ records, truth, options }) {
  const { engine, matching } = await runDedupe({ records }, options);
  const lastOf = new Map();
  const pairs = truth.flatMap((entity, row) => {
    const earlier = lastOf.get(entity);
    lastOf.set(entity, row);
    return earlier === undefined ? [] : [engine.pair(matching.profile(earlier), matching.profile(row))];
  });
  const counts = {};
  for (const comparison of engine.schema.Rules[0].model.comparisons) {
    const by = compileMeasure({ ...comparison, leastOverlap: undefined }, engine.purposes);
    const levels = (counts[comparison.role] ??= Array(SAME_LEVEL + 1).fill(0));
    for (const score of pairs.map((pair) => measure(pair, by))) if (score >= 0) levels[levelOf(score)]++;
  }
  const seen = Object.entries(counts).filter(([, levels]) => sum(levels) >= LEAST_PAIRS);
  return Object.fromEntries(seen.map(([role, levels]) => [role, normalised(levels)]));
}

/** Each set counts once, whatever its size. */
export function fittedFrom(sets) {
  const roles = [...new Set(sets.flatMap(Object.keys))].sort();
  return Object.fromEntries(
    roles.map((role) => {
      const all = sets.map((set) => set[role]).filter(Boolean);
      const levels = all[0].map((_, level) => Number((sum(all.map((each) => each[level])) / all.length).toFixed(3)));
      return [role, { sets: all.length, levels }];
    }),
  );
}
