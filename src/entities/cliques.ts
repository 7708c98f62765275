// Most components need no trying: every pair of their records is linked, and nothing could keep two of them apart.
import type { Engine } from "../engine/types.ts";
import { uniqueSources } from "./conflicts.ts";
import { numbered, rootIn } from "./forest.ts";
import { hundredths, NONE } from "./link-graph.ts";
import type { GroupingInput } from "./types.ts";

/** Each profile's component, named by its lowest profile. */
export function componentsOf({ links: { a, b }, profileCount }: GroupingInput): Int32Array {
  const parents = numbered(profileCount);
  for (let link = 0; link < a.length; link++) {
    const [p, q] = [rootIn(parents, a[link]!), rootIn(parents, b[link]!)];
    parents[Math.max(p, q)] = Math.min(p, q);
  }
  for (let profile = 0; profile < profileCount; profile++) parents[profile] = parents[parents[profile]!]!;
  return parents;
}

/** For each profile, its component where that is sure to be one entity, else NONE. Only the latter are ever read. */
export function cliquesOf(engine: Engine, input: GroupingInput, componentOf = componentsOf(input)): Int32Array {
  const { profileOf, profileCount, links, decisions } = input;
  const isOpen = new Uint8Array(profileCount);
  const records = new Int32Array(profileCount).fill(0);
  for (let record = 0; record < profileOf.length; record++) records[profileOf[record]!]!++;

  const sourceOf = uniqueSources(engine, input);
  // By component, a bit for each unique source in it. Two sources that share a bit only cost a needless try.
  const sources = new Int32Array(sourceOf ? profileCount : 0);
  // By component: how many profiles it has so far, and how many links a clique of them would have that it lacks.
  const [sizes, lacking] = [new Int32Array(profileCount).fill(0), new Float64Array(profileCount).fill(0)];
  for (let profile = 0; profile < profileCount; profile++) {
    const component = componentOf[profile]!;
    lacking[component]! += sizes[component]!++ + Number(records[profile]! > 1);
    if (records[profile] === 0) isOpen[component] = 1;
    const source = sourceOf?.(profile);
    if (!source) continue;
    const bit = 1 << (source.number % 32);
    if (records[profile]! > 1 || sources[component]! & bit) isOpen[component] = 1;
    sources[component]! |= bit;
  }
  const cohesion = hundredths(engine.schema.cohesion ?? 0);
  for (let link = 0; link < links.a.length; link++) {
    const profile = links.a[link]!;
    if (profile !== links.b[link] || records[profile]! > 1) lacking[componentOf[profile]!]!--;
    if (hundredths(links.score[link]!) < cohesion) isOpen[componentOf[profile]!] = 1;
  }
  for (const { a, b } of decisions) isOpen[componentOf[profileOf[a]!]!] = isOpen[componentOf[profileOf[b]!]!] = 1;
  // Values need no look: two records that have a link of their own are in no conflict, and so are no one's rivals.
  return componentOf.map((component) => (isOpen[component] || lacking[component] !== 0 ? NONE : component));
}

/** For each record of a clique, the clique's lowest record. The others are left at 0. */
export function groupCliques({ profileOf, profileCount }: GroupingInput, cliqueOf: Int32Array): Int32Array {
  const groupOf = new Int32Array(profileOf.length);
  const lowest = new Int32Array(profileCount).fill(NONE);
  for (let record = 0; record < groupOf.length; record++) {
    const clique = cliqueOf[profileOf[record]!]!;
    if (clique === NONE) continue;
    if (lowest[clique] === NONE) lowest[clique] = record;
    groupOf[record] = lowest[clique]!;
  }
  return groupOf;
}

/** The numbers below `count` that pass a test, and each one's place among them. */
function chosen(count: number, isChosen: (number: number) => boolean) {
  const [numbers, placeOf] = [new Int32Array(count), new Int32Array(count)];
  let length = 0;
  for (let number = 0; number < count; number++) if (isChosen(number)) numbers[(placeOf[number] = length++)] = number;
  return { numbers: numbers.subarray(0, length), placeOf };
}

/** The rest of the input, numbered afresh in the same order; and the old numbers of its records, profiles and links. */
export function withoutCliques(whole: GroupingInput, cliqueOf: Int32Array) {
  const { profileOf, links, origin, marks, conflict, entityScore, onRefused } = whole;
  const profiles = chosen(whole.profileCount, (profile) => cliqueOf[profile] === NONE);
  const records = chosen(profileOf.length, (record) => cliqueOf[profileOf[record]!] === NONE);
  const kept = chosen(links.a.length, (link) => cliqueOf[links.a[link]!] === NONE).numbers;
  const old = (profile: number) => profiles.numbers[profile]!;
  const input: GroupingInput = {
    profileOf: records.numbers.map((record) => profiles.placeOf[profileOf[record]!]!),
    profileCount: profiles.numbers.length,
    profile: (profile) => whole.profile(old(profile)),
    links: {
      a: kept.map((link) => profiles.placeOf[links.a[link]!]!),
      b: kept.map((link) => profiles.placeOf[links.b[link]!]!),
      score: new Float64Array(kept).map((link) => links.score[link]!),
    },
    decisions: whole.decisions.map(({ a, b, verdict }) => ({
      a: records.placeOf[a]!,
      b: records.placeOf[b]!,
      verdict,
    })),
    ...(origin && { origin: (profile) => origin(old(profile)) }),
    ...(marks && { marks: (profile) => marks(old(profile)) }),
    ...(conflict && { conflict: (p, q) => conflict(old(p), old(q)) }),
    ...(entityScore && { entityScore: (p, q) => entityScore(old(p), old(q)) }),
    ...(onRefused && { onRefused: (p, q) => onRefused(old(p), old(q)) }),
  };
  return { input, records: records.numbers, profiles: profiles.numbers, links: kept };
}
