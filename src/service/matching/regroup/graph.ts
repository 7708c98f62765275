import type { ProfilePair } from "../../../entities/backbones.ts";
import { cliquesOf } from "../../../entities/cliques.ts";
import { NONE } from "../../../entities/link-graph.ts";
import { groupRecords } from "../../../entities/group.ts";
import { compareIdentities } from "../../../entities/identity.ts";
import type { GroupingInput, Hold } from "../../../entities/types.ts";
import { groupBy } from "../../../group-by.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { LinkRow } from "../../../store/matching/links.ts";
import type { CoreRow } from "../../../store/entities/cores.ts";
import type { Standing } from "../../../store/entities/members.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import { backboneRows, dropBroken, readBesideBackbones } from "./backbones.ts";
import { type Closure, profileToGroup } from "./closure.ts";
import { findCores } from "./cores.ts";
import type { LinkWalk } from "./link-walk.ts";
import { type Members, Numbering } from "./numbering.ts";
import { ProfileReader } from "./profile-reader.ts";

/** The records of some whole components, with their links. */
export interface Graph extends Members {
  /** The EID links of these profiles: among twins, to each other, and the doubtful ones that lead outside. */
  links: () => Promise<LinkRow[]>;
  /** For each shared profile, how many actions link its records. */
  twinLinks: Map<number, number>;
  numbering: Numbering;
  walk: LinkWalk;
  cores: CoreRow[];
  /** The profiles of components that are sure to be one entity. Their automatic links here are only a chain. */
  sure: Set<number>;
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
  const profiles = new ProfileReader(transaction, schema, recordsOf);
  const shared = [...recordsOf.keys()].filter((id) => recordsOf.get(id)!.length > 1);
  await profiles.load(shared);

  const twins: LinkRow[] = [];
  const twinLinks = new Map<number, number>();
  for (const id of shared) {
    const outcomes =
      profiles.faults.attempt(id, () => schema.engine.outcomes(profiles.get(id), profiles.get(id))) ?? [];
    twinLinks.set(id, outcomes.length);
    for (const { action, acceptance, order, score } of outcomes) {
      if (action === "EID")
        twins.push({ a: id, b: id, score, action, rule: order, automatic: acceptance === "Auto-Match" });
    }
  }

  const numbering = new Numbering(schema.engine, { records, recordsOf, profiles }, closure.decisions);
  const { walk } = closure;
  await readBesideBackbones(closure, numbering, { records, recordsOf, profiles });
  const { cores, sure, chains } = await findCores(walk, numbering, profiles, twins);
  const isNeeded = ({ a, b, automatic }: LinkRow) =>
    (recordsOf.has(a) || recordsOf.has(b)) && !(automatic && (sure.has(a) || sure.has(b)));
  const links = async () => (await walk.withDoubtful()).filter(isNeeded).concat(chains, twins);
  return { records, recordsOf, profiles, links, twinLinks, numbering, walk, cores, sure };
}

export interface GraphGrouping {
  groups: Standing[][];
  /** The graph's links, with every one that is held or leads to a rival. */
  links: LinkRow[];
  /** The rows of the cores and the backbones that there are now. */
  cores: CoreRow[];
  held: Map<LinkRow, Hold>;
  /** By profile that is ambiguous: its links to rivals, the best first. */
  rivals: Map<number, LinkRow[]>;
}

export async function groupGraph(graph: Graph): Promise<GraphGrouping> {
  const { numbering, sure, walk } = graph;
  const { ids, engine } = numbering;
  const links = await graph.links();
  const { input: plain, rows } = numbering.inputWith(links);
  const refused: ProfilePair[] = [];
  const input: GroupingInput = {
    ...plain,
    onRefused: (p, q) => void refused.push([p, q]),
    marks: (p) => (sure.has(ids[p]!) ? "" : engine.marks(plain.profile(p))),
    entityScore: (p, q) => (sure.has(ids[p]!) ? undefined : engine.entityScore(plain.profile(p), plain.profile(q))),
  };
  const cliqueOf = cliquesOf(engine, input);
  await graph.profiles.load(ids.filter((id, number) => cliqueOf[number] === NONE && !sure.has(id)));
  const { groupOf, held, rivals } = groupRecords(engine, input, cliqueOf);
  if (await dropBroken(walk, numbering, refused)) return groupGraph(graph);
  const groups = groupBy([...graph.records.keys()], (record) => groupOf[record]!);
  return {
    groups: Array.from(groups.values(), (group) => group.map((record) => graph.records[record]!)),
    links,
    cores: graph.cores.concat(backboneRows(walk, numbering, input, refused, sure)),
    held: new Map([...held].map(([at, hold]) => [rows[at]!, hold])),
    rivals: new Map([...rivals].map(([number, ats]) => [ids[number]!, ats.map((at) => rows[at]!)])),
  };
}
