import { idList, idRange, schemaIdOf } from "../ids.ts";
import type { LinkRow } from "../matching/links.ts";
import type { Sql, Transaction } from "../postgres/database.ts";

export interface CoreRow {
  profile: number;
  core: number;
  parent: number;
}

/** The table also holds the components that have a backbone. Their names are negative. */
export const backboneName = (lowestProfile: number): number => -lowestProfile;
export const isOfBackbone = ({ core }: CoreRow): boolean => core < 0;

/** Whether the schema of this profile has any. */
export async function hasCores(sql: Sql, profile: number): Promise<boolean> {
  const { rows } = await sql.query(
    "SELECT FROM cores WHERE profile BETWEEN $1 AND $2 ORDER BY profile LIMIT 1",
    idRange(schemaIdOf(profile)),
  );
  return rows.length > 0;
}

/** The whole cores that hold any of these profiles. */
export async function coresOf(sql: Sql, profiles: Iterable<number>): Promise<CoreRow[]> {
  const { rows } = await sql.query<CoreRow>(
    `SELECT profile, core, parent FROM cores
     WHERE core = ANY(ARRAY(SELECT DISTINCT core FROM cores WHERE profile = ANY($1)))`,
    [idList(profiles)],
  );
  return rows;
}

/** The Auto-Match EID links that these profiles have to their parents. */
export async function linksToParents(sql: Sql, rows: CoreRow[]): Promise<LinkRow[]> {
  const { rows: links } = await sql.query<LinkRow>(
    `SELECT link.* FROM unnest($1::bigint[], $2::bigint[]) tree (profile, parent), LATERAL (
       SELECT a, b, score, rule, automatic, action FROM links
       WHERE b = greatest(profile, parent) AND a = least(profile, parent) AND action = 'EID' OFFSET 0) link
     WHERE automatic`,
    [idList(rows.map(({ profile }) => profile)), idList(rows.map(({ parent }) => parent))],
  );
  return links;
}

/** Writes only what differs. */
export async function replaceCores(transaction: Transaction, before: Map<number, CoreRow>, after: CoreRow[]) {
  const gone = new Set(before.keys());
  for (const { profile } of after) gone.delete(profile);
  const changed = after.filter(({ profile, core, parent }) => {
    const known = before.get(profile);
    return known?.core !== core || known.parent !== parent;
  });
  if (gone.size + changed.length === 0) return;
  const column = (name: keyof CoreRow) => idList(changed.map((row) => row[name]));
  await transaction.query(
    `WITH gone AS (DELETE FROM cores WHERE profile = ANY($1))
     INSERT INTO cores (profile, core, parent) SELECT * FROM unnest($2::bigint[], $3::bigint[], $4::bigint[])
     ON CONFLICT (profile) DO UPDATE SET core = excluded.core, parent = excluded.parent`,
    [idList(gone), column("profile"), column("core"), column("parent")],
  );
}
