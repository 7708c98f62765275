// What a draft would change: a sample is grouped under the current schema and under the draft, and the two are compared.
import { compile } from "../../../engine/compile.ts";
import { SAME_ENTITY } from "../../../engine/rules.ts";
import type { Engine, Mapsets, Profile } from "../../../engine/types.ts";
import { groupRecords } from "../../../entities/group.ts";
import type { Schema } from "../../../schema/types.ts";
import { refOf } from "../../ids.ts";
import { parseBody, profileOfRow } from "../../matching/profiles.ts";
import { entityIdOf, groupBy } from "../../read/views.ts";
import type { StoredSample } from "./sample.ts";

const EXAMPLES = 20;
const RECORDS_AN_EXAMPLE = 20;

export interface EffectRequest {
  current: Schema;
  draft: Schema;
  mapsets: Mapsets;
  sample: StoredSample;
}

/** The pairs of profiles that share an uncrowded key, and each profile that has keys with itself, for its twins. */
function* candidatePairs(engine: Engine, profiles: Profile[]): Generator<[number, number]> {
  const keysOf = profiles.map((profile) => engine.keyHashes(profile, "match"));
  const holders = groupBy(
    keysOf.flatMap((keys, profile) => keys.map((key) => ({ key, profile }))),
    ({ key }) => key,
  );
  for (const [b, keys] of keysOf.entries()) {
    const blocks = keys
      .map((key) => holders.get(key)!)
      .filter((block) => block.length <= engine.indexOfKey(block[0]!.key).threshold);
    for (const a of new Set(blocks.flat().map(({ profile }) => profile))) if (a < b) yield [a, b];
    if (keys.length > 0) yield [b, b];
  }
}

function groupSample(engine: Engine, { rows, decisions }: StoredSample) {
  const profiles: Profile[] = [];
  const numbers = new Map<string, number>();
  const profileOf = rows.map((row) => {
    const profile = profileOfRow(engine, row);
    const content = engine.keyHashes(profile, "match").length > 0 ? JSON.stringify(profile) : String(row.id);
    if (!numbers.has(content)) numbers.set(content, profiles.push(profile) - 1);
    return numbers.get(content)!;
  });
  const found = [];
  for (const [a, b] of candidatePairs(engine, profiles)) {
    const [outcome] = engine.outcomes(profiles[a]!, profiles[b]!);
    if (outcome?.action === SAME_ENTITY) found.push({ a, b, ...outcome });
  }
  const sure = found.filter(({ acceptance }) => acceptance === "Auto-Match");
  return groupRecords(engine, {
    profileOf,
    profileCount: profiles.length,
    profile: (number) => profiles[number]!,
    links: { a: sure.map(({ a }) => a), b: sure.map(({ b }) => b), score: sure.map(({ score }) => score) },
    decisions,
  }).groupOf;
}

/** The groups of `whole` that `parts` divides, each as its parts. */
const divided = (whole: Int32Array, parts: Int32Array): number[][][] =>
  [...groupBy(whole.keys(), (row) => whole[row]).values()]
    .map((rows) => [...groupBy(rows, (row) => parts[row]).values()])
    .filter((group) => group.length > 1);

export function effectOf({ current, draft, mapsets, sample }: EffectRequest) {
  const engine = compile(current, mapsets);
  const [before, after] = [groupSample(engine, sample), groupSample(compile(draft, mapsets), sample)];
  const describe = (at: number) => {
    const row = sample.rows[at]!;
    return { ...refOf(row), entityId: entityIdOf(row), label: engine.label(parseBody(row.body), row.table) };
  };
  const listed = (groups: number[][][]) => ({
    total: groups.length,
    items: groups.slice(0, EXAMPLES).map((parts) => ({
      parts: parts.slice(0, RECORDS_AN_EXAMPLE).map((rows) => rows.slice(0, RECORDS_AN_EXAMPLE).map(describe)),
    })),
  });
  return {
    sampled: sample.rows.length,
    entities: { before: new Set(before).size, after: new Set(after).size },
    merges: listed(divided(after, before)),
    splits: listed(divided(before, after)),
  };
}

export type Effect = ReturnType<typeof effectOf>;
