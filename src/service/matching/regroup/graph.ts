import type { Engine, Profile } from "../../../engine/types.ts";
import { cliquesOf } from "../../../entities/cliques.ts";
import { NONE } from "../../../entities/link-graph.ts";
import { groupRecords } from "../../../entities/group.ts";
import { compareIdentities } from "../../../entities/identity.ts";
import type { GroupingInput, Hold } from "../../../entities/types.ts";
import { groupBy } from "../../../group-by.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { LinkRow } from "../../../store/matching/links.ts";
import type { Standing } from "../../../store/entities/members.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Faults } from "../set-aside.ts";
import { type Closure, profileToGroup } from "./closure.ts";
import { ProfileReader } from "./profile-reader.ts";

/** The records of some whole components, with their links. */
export interface Graph {
  /** In identity order, as are the lists of `recordsOf`. */
  records: Standing[];
  recordsOf: Map<number, Standing[]>;
  /** The EID links of these profiles: among twins, to each other, and the doubtful ones that lead outside. */
  links: LinkRow[];
  /** For each shared profile, how many actions link its records. */
  twinLinks: Map<number, number>;
  profiles: ProfileReader;
}

export async function loadGraph(
  transaction: Transaction,
  schema: LiveSchema,
  linkedThrough: number,
  closure: Closure,
): Promise<Graph> {
  const records = [...closure.standings.values()]
    .filter((each) => profileToGroup(each, linkedThrough) !== undefined)
    .sort(compareIdentities);
  const recordsOf = groupBy(records, (each) => profileToGroup(each, linkedThrough)!);
  const links = closure.links.filter(({ a, b }) => recordsOf.has(a) || recordsOf.has(b));
  const profiles = new ProfileReader(transaction, schema, recordsOf);
  const shared = [...recordsOf.keys()].filter((id) => recordsOf.get(id)!.length > 1);
  await profiles.load(shared);

  const twinLinks = new Map<number, number>();
  for (const id of shared) {
    const outcomes =
      profiles.faults.attempt(id, () => schema.engine.outcomes(profiles.get(id), profiles.get(id))) ?? [];
    twinLinks.set(id, outcomes.length);
    for (const { action, acceptance, order, score } of outcomes) {
      if (action === "EID")
        links.push({ a: id, b: id, score, action, rule: order, automatic: acceptance === "Auto-Match" });
    }
  }
  return { records, recordsOf, links, twinLinks, profiles };
}

/** The engine as grouping uses it, but a profile that makes it throw is noted and constrains nothing. */
function forgiving(engine: Engine, faults: Faults, idOf: Map<Profile, number>): Engine {
  const later = (a: Profile, b: Profile) => Math.max(idOf.get(a)!, idOf.get(b)!);
  return {
    ...engine,
    marks: (profile) => faults.attempt(idOf.get(profile)!, () => engine.marks(profile)) ?? "",
    conflict: (a, b) => faults.attempt(later(a, b), () => engine.conflict(a, b)),
    entityScore: (a, b) => faults.attempt(later(a, b), () => engine.entityScore(a, b)),
  };
}

export interface GraphGrouping {
  groups: Standing[][];
  held: Map<LinkRow, Hold>;
  /** By profile that is ambiguous: its links to rivals, the best first. */
  rivals: Map<number, LinkRow[]>;
}

export async function groupGraph({ engine }: LiveSchema, graph: Graph, closure: Closure): Promise<GraphGrouping> {
  const profileIds = [...graph.recordsOf.keys()];
  const profileNumbers = new Map(profileIds.map((id, number) => [id, number]));
  const recordNumbers = new Map(graph.records.map(({ id }, number) => [id, number]));
  const profileOf = new Int32Array(graph.records.length);
  for (const [id, twins] of graph.recordsOf)
    for (const twin of twins) profileOf[recordNumbers.get(twin.id)!] = profileNumbers.get(id)!;
  const links = graph.links.filter(
    ({ a, b, automatic }) => automatic && profileNumbers.has(a) && profileNumbers.has(b),
  );

  const idOf = new Map<Profile, number>();
  const input: GroupingInput = {
    profileOf,
    profileCount: profileIds.length,
    profile(number) {
      const profile = graph.profiles.get(profileIds[number]!);
      idOf.set(profile, profileIds[number]!);
      return profile;
    },
    origin: (number) => graph.recordsOf.get(profileIds[number]!)![0]!,
    links: {
      a: links.map(({ a }) => profileNumbers.get(a)!),
      b: links.map(({ b }) => profileNumbers.get(b)!),
      score: links.map(({ score }) => score),
    },
    decisions: closure.decisions
      .filter(({ a, b }) => recordNumbers.has(a) && recordNumbers.has(b))
      .map(({ a, b, verdict }) => ({ a: recordNumbers.get(a)!, b: recordNumbers.get(b)!, verdict })),
  };
  const cliqueOf = cliquesOf(engine, input);
  await graph.profiles.load(profileIds.filter((_, number) => cliqueOf[number] === NONE));
  const { groupOf, held, rivals } = groupRecords(forgiving(engine, graph.profiles.faults, idOf), input, cliqueOf);
  return {
    groups: [...groupBy(graph.records, ({ id }) => groupOf[recordNumbers.get(id)!]).values()],
    held: new Map([...held].map(([at, hold]) => [links[at]!, hold])),
    rivals: new Map([...rivals].map(([number, ats]) => [profileIds[number]!, ats.map((at) => links[at]!)])),
  };
}
