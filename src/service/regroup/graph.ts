import type { Engine, Profile } from "../../engine/types.ts";
import { groupRecords } from "../../entities/group.ts";
import { compareIdentities } from "../../entities/identity.ts";
import type { HoldReason } from "../../entities/types.ts";
import type { Transaction } from "../../store/database.ts";
import type { LinkRow } from "../../store/links.ts";
import type { Standing } from "../../store/members.ts";
import { readProfiles } from "../../store/profiles.ts";
import { readRecordRows } from "../../store/records.ts";
import { decodeProfile, profileOfRow } from "../profiles.ts";
import type { LiveSchema } from "../registry.ts";
import { Faults } from "../set-aside.ts";
import { groupBy } from "../views.ts";
import { type Closure, profileToGroup } from "./closure.ts";

/** The records of some whole components, with their links. */
export interface Graph {
  /** In identity order, as are the lists of `recordsOf`. */
  records: Standing[];
  recordsOf: Map<number, Standing[]>;
  /** The EID links of these profiles: among twins, to each other, and the doubtful ones that lead outside. */
  links: LinkRow[];
  /** For each shared profile, how many actions link its records. */
  twinLinks: Map<number, number>;
  profile(id: number): Profile;
  /** The profiles that the engine threw on. */
  faults: Faults;
}

async function loadProfiles(
  transaction: Transaction,
  { engine, generation }: LiveSchema,
  recordsOf: Map<number, Standing[]>,
  faults: Faults,
) {
  const ids = [...recordsOf.keys()];
  const contents = new Map<number, string>();
  for (const row of ids.length > 0 ? await readProfiles(transaction, ids) : []) {
    if (row.generation === generation) contents.set(row.id, row.content);
  }
  // A record whose change is still to be matched stands under a profile that is gone, or of another schema version.
  const gone = new Map(ids.filter((id) => !contents.has(id)).map((id) => [recordsOf.get(id)![0]!.id, id]));
  const rows = gone.size > 0 ? await readRecordRows(transaction, gone.keys()) : [];
  const rowOf = new Map(rows.map((row) => [gone.get(row.id)!, row]));

  function read(id: number): Profile | undefined {
    const [content, row] = [contents.get(id), rowOf.get(id)];
    return content ? decodeProfile(content) : row && profileOfRow(engine, row);
  }
  const profiles = new Map<number, Profile>();
  return (id: number): Profile => {
    if (!profiles.has(id))
      profiles.set(id, faults.attempt(id, () => read(id)) ?? engine.standardise({}, recordsOf.get(id)![0]));
    return profiles.get(id)!;
  };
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
  const faults = new Faults();
  const profile = await loadProfiles(transaction, schema, recordsOf, faults);

  const twinLinks = new Map<number, number>();
  for (const [id, twins] of recordsOf) {
    if (twins.length < 2) continue;
    const outcomes = faults.attempt(id, () => schema.engine.outcomes(profile(id), profile(id))) ?? [];
    twinLinks.set(id, outcomes.length);
    for (const { action, acceptance, order, score } of outcomes) {
      if (action === "EID")
        links.push({ a: id, b: id, score, action, rule: order, automatic: acceptance === "Auto-Match" });
    }
  }
  return { records, recordsOf, links, twinLinks, profile, faults };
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

/** The graph's entities, and why links were held back. */
export function groupGraph(
  { engine }: LiveSchema,
  graph: Graph,
  closure: Closure,
): { groups: Standing[][]; held: Map<LinkRow, HoldReason> } {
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
  const { groupOf, held } = groupRecords(forgiving(engine, graph.faults, idOf), {
    profileOf,
    profileCount: profileIds.length,
    profile(number) {
      const profile = graph.profile(profileIds[number]!);
      idOf.set(profile, profileIds[number]!);
      return profile;
    },
    links: {
      a: links.map(({ a }) => profileNumbers.get(a)!),
      b: links.map(({ b }) => profileNumbers.get(b)!),
      score: links.map(({ score }) => score),
    },
    decisions: closure.decisions
      .filter(({ a, b }) => recordNumbers.has(a) && recordNumbers.has(b))
      .map(({ a, b, verdict }) => ({ a: recordNumbers.get(a)!, b: recordNumbers.get(b)!, verdict })),
  });
  return {
    groups: [...groupBy(graph.records, ({ id }) => groupOf[recordNumbers.get(id)!]).values()],
    held: new Map([...held].map(([at, { reason }]) => [links[at]!, reason])),
  };
}
