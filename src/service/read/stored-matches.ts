import type { Profile } from "../../engine/types.ts";
import { groupBy } from "../../group-by.ts";
import { linksOf } from "../../store/matching/links.ts";
import { type RecordRow, recordsOfProfiles } from "../../store/records/records.ts";
import { byRank, findMatches } from "./match.ts";
import { parseBody, profileOfRow } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { type Match, viewOf } from "./views.ts";

/** Of many twins only the lowest are shown, and fewer the more records are asked about, so that a reply stays small. */
const MOST_TWINS = 100;
const TWINS_IN_A_REPLY = 20_000;

/** Each record's links and relationships, explained, best first. */
export async function storedMatches(core: Core, schema: LiveSchema, rows: RecordRow[]): Promise<Match[][]> {
  const twins = Math.max(1, Math.min(MOST_TWINS, Math.floor(TWINS_IN_A_REPLY / rows.length)));
  if (schema.rebuilding) return foundAgain(core, schema, rows);

  const own = new Set(rows.map((row) => row.profile));
  const links = await linksOf(core.database, own);
  const ends = links.flatMap(({ a, b }) => [[a, b] as const, [b, a] as const]);
  const neighbours = groupBy(ends, ([from]) => from);
  const others = await recordsOfProfiles(core.database, new Set([...own, ...ends.map(([from]) => from)]), twins + 1);
  const recordsOf = groupBy(others, (row) => row.profile);
  const profiles = new Map<number, Profile>();
  const profileOf = (row: RecordRow) =>
    profiles.get(row.profile) ?? profiles.set(row.profile, profileOfRow(schema.engine, row)).get(row.profile)!;

  return rows.map((row) => {
    const linked = new Set([row.profile, ...(neighbours.get(row.profile) ?? []).map(([, to]) => to)]);
    const matches = [...linked].flatMap((profile) => {
      const records = (recordsOf.get(profile) ?? []).filter((other) => other.id !== row.id).slice(0, twins);
      const verdicts = records[0] ? schema.engine.verdicts(profileOf(row), profileOf(records[0])) : [];
      return verdicts.flatMap((verdict) => records.map((other) => ({ ...verdict, ...viewOf(schema, other) })));
    });
    return matches.toSorted(byRank);
  });
}

/** While a rebuild replaces the links, the keys still tell. */
async function foundAgain(core: Core, schema: LiveSchema, rows: RecordRow[]): Promise<Match[][]> {
  const matches: Match[][] = [];
  for (const row of rows) {
    matches.push(
      await findMatches(core, schema, {
        record: parseBody(row.body),
        origin: row,
        self: row,
        use: "match",
        limit: MOST_TWINS,
      }),
    );
  }
  return matches;
}
