// What a run found, told in rows: each row's entity, and the links between rows.
import { pick } from "../columns/arrays.ts";
import type { Identities } from "../columns/identities.ts";
import { tableOf } from "../columns/profile-table.ts";
import type { Engine, Identity, Profile } from "../engine/types.ts";
import type { Decision } from "../entities/types.ts";
import type { ResolvedRows } from "../resolve/rows.ts";
import { groupLinks } from "./group.ts";
import { RowLinks, type RowLink } from "./row-links.ts";

export interface Matching {
  /** By row. Entities are numbered from 1 in the order of their lowest identities. */
  entityOf: Int32Array;
  entityCount: number;
  /** How many different pairs of table and system the rows have. */
  systemCount: number;
  /** How many pairs were scored. */
  compared: number;
  crowded: ResolvedRows["crowded"];
  identity(row: number): Identity;
  /** Enough to key and score the row. Columns that serve only searches may be left empty. */
  profile(row: number): Profile;
  /** In identity order. Twins are a star on the lowest, which stands for them all in other links. */
  links(): Generator<RowLink>;
  /** How many links a person should look at: Review or held back, between entities that nobody told apart. */
  doubtful: number;
}

/** `order` has each record's row. */
function betweenRecords(decisions: readonly Decision[], order: Int32Array): Decision[] {
  if (decisions.length === 0) return [];
  const recordOf = new Int32Array(order.length);
  order.forEach((row, record) => (recordOf[row] = record));
  return decisions.map(({ a, b, verdict }) => ({ a: recordOf[a]!, b: recordOf[b]!, verdict }));
}

/** `decisions` are between rows, counted from 0. */
export async function groupRows(
  engine: Engine,
  identities: Identities,
  found: ResolvedRows,
  decisions: readonly Decision[] = [],
): Promise<Matching> {
  const { profiles, profileOf, crowded } = found;
  const { order } = identities;
  const table = tableOf(profiles, engine.schema.cacheSize);
  const recordProfiles = pick(profileOf, order);
  const { groupOf, held, outcomeOf } = await groupLinks(
    engine,
    table,
    recordProfiles,
    found,
    betweenRecords(decisions, order),
  );
  const { links } = found;
  const entityOf = new Int32Array(order.length);
  let entityCount = 0;
  for (let record = 0; record < order.length; record++) {
    entityOf[order[record]!] = groupOf[record] === record ? ++entityCount : entityOf[order[groupOf[record]!]!]!;
  }
  const rowLinks = new RowLinks({ links, outcomeOf, held, order, recordProfiles, profileCount: table.count, entityOf });
  return {
    entityOf,
    entityCount,
    systemCount: identities.origins.length,
    compared: links.compared,
    crowded,
    identity: identities.of,
    profile: (row) => table.profile(profileOf[row]!),
    links: () => rowLinks.inOrder(),
    doubtful: rowLinks.doubtful(decisions),
  };
}
