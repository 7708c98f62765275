// Spares reading most links of a large component that is no core: see entities/backbones.ts. A write reads the backbone,
// and the links of the profiles outside it. Where grouping then refuses a link of the backbone, all are read.
import { backboneFinder, largestPart, oddProfiles, type ProfilePair } from "../../../entities/backbones.ts";
import { componentsOf } from "../../../entities/cliques.ts";
import { CORE_SIZE, largeComponents } from "../../../entities/cores.ts";
import { compareIdentities } from "../../../entities/identity.ts";
import { NONE } from "../../../entities/link-graph.ts";
import type { GroupingInput } from "../../../entities/types.ts";
import { groupBy } from "../../../group-by.ts";
import { backboneName, type CoreRow, isOfBackbone } from "../../../store/entities/cores.ts";
import type { Closure } from "./closure.ts";
import type { LinkWalk } from "./link-walk.ts";
import type { Members, Numbering } from "./numbering.ts";

/** The profiles whose lowest record is the one that it was when they were last grouped, so that ties break as they did. */
function unmoved({ standings }: Closure, { recordsOf }: Members): Set<number> {
  const grouped = [...standings.values()].filter(({ member }) => member);
  const before = [...groupBy(grouped, ({ member }) => member!.profile)];
  return new Set(
    before.flatMap(([id, twins]) => (twins.sort(compareIdentities)[0] === recordsOf.get(id)?.[0] ? id : [])),
  );
}

/** Leaves each backbone that the walk met its largest part that still stands, and reads the links of the other profiles. */
export async function readBesideBackbones(closure: Closure, numbering: Numbering, members: Members): Promise<void> {
  const { walk } = closure;
  const { ids, engine } = numbering;
  const rows = [...walk.cores.values()].filter(isOfBackbone);
  if (rows.length === 0) return;
  const standing = unmoved(closure, members);
  const stored = await walk.toParents(rows.filter((row) => standing.has(row.profile) && standing.has(row.parent)));
  const partOf = componentsOf(numbering.inputWith(stored).input);
  const numbers = [...ids.keys()].filter((number) => walk.cores.has(ids[number]!));
  const parts = [...groupBy(numbers, (number) => walk.cores.get(ids[number]!)!.core).values()];
  const kept = new Set(parts.flatMap((part) => largestPart(partOf, part).map((number) => ids[number]!)));
  walk.backbone = stored.filter(({ a }) => kept.has(a));
  const spared = walk.inBackbone();
  await walk.read(rows.flatMap(({ profile }) => (spared.has(profile) ? [] : profile)));

  const unread = (wanted: Iterable<number>) => [...wanted].filter((id) => spared.has(id) && !walk.hasRead(id));
  // A conflict with a backbone's profile may come from any profile of its component.
  const inBackbone = Int32Array.from(ids, (id) => (spared.has(id) ? 0 : NONE));
  const whole = numbering.inputWith([...walk.coreTrees(), ...walk.known()]).input;
  for (const { profiles } of largeComponents(whole, inBackbone)) {
    if (profiles.every((number) => inBackbone[number] === NONE)) continue;
    await members.profiles.load(Array.from(profiles, (number) => ids[number]!));
    const odd = new Set(oddProfiles(engine, whole, profiles).map((number) => ids[number]!));
    await walk.read(unread(odd));
    if (engine.schema.ambiguityMargin === undefined) continue;
    const touching = walk.links.filter(({ a, b, automatic }) => automatic && (odd.has(a) || odd.has(b)));
    await walk.read(unread(new Set(touching.flatMap(({ a, b }) => [a, b]))));
  }
}

/** Where a link of a backbone was refused, reads all that it spared, and says so. */
export async function dropBroken(walk: LinkWalk, { ids }: Numbering, refused: ProfilePair[]): Promise<boolean> {
  const parentOf = (id: number) => walk.cores.get(id)!.parent;
  const spared = walk.inBackbone();
  const broken = new Set<number>();
  for (const [a, b] of refused.map((pair) => pair.map((number) => ids[number]!) as ProfilePair)) {
    if (a !== b && spared.has(a) && spared.has(b) && (parentOf(a) === b || parentOf(b) === a))
      broken.add(walk.cores.get(a)!.core);
  }
  if (broken.size === 0) return false;
  const isBroken = (id: number) => broken.has(walk.cores.get(id)!.core);
  await walk.read([...spared].filter((id) => isBroken(id) && !walk.hasRead(id)));
  walk.backbone = walk.backbone.filter(({ a }) => !isBroken(a));
  return true;
}

/** The rows of the large components that are not `sure`. A profile outside the backbone is its own parent. */
export function backboneRows(
  walk: LinkWalk,
  { ids }: Numbering,
  input: GroupingInput,
  refused: ProfilePair[],
  sure: Set<number>,
): CoreRow[] {
  if (ids.length < CORE_SIZE) return [];
  const open = largeComponents(input, new Int32Array(ids.length).fill(NONE)).filter(
    ({ profiles }) => !sure.has(ids[profiles[0]!]!),
  );
  if (open.length === 0) return [];
  const spared = walk.inBackbone();
  const backboneOf = backboneFinder(input, refused, (number) => spared.has(ids[number]!));
  return open.flatMap((component) => {
    const parentOf = backboneOf(component);
    const core = backboneName(component.profiles.reduce((lowest, number) => Math.min(lowest, ids[number]!), Infinity));
    return Array.from(component.profiles, (number) => ({
      profile: ids[number]!,
      core,
      parent: ids[parentOf.get(number) ?? number]!,
    }));
  });
}
