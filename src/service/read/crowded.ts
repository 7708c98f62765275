import { MAX_INDEXES } from "../../schema/types.ts";
import { listCrowded } from "../../store/matching/keys.ts";
import { cursorOffset, nextOffset } from "../ids.ts";
import { decodeProfile, matchKeysOf } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, PageRequest } from "../service.ts";

/** The match keys that are past their threshold, and so give no candidates. */
export async function listCrowdedKeys({ database }: Core, schema: LiveSchema, { cursor, limit }: PageRequest) {
  const { engine } = schema;
  const offset = cursorOffset(cursor);
  const rows = await listCrowded(database, matchKeysOf(schema), offset, limit);
  const items = rows.map(({ key, profiles, content }) => {
    const profile = decodeProfile(content);
    const { indexName, threshold } = engine.indexOfKey(key);
    const text = engine.keys(profile, "match")[engine.keyHashes(profile, "match").indexOf(key)]?.key ?? "";
    const { sources } = engine.parts.keys.indexes[key % MAX_INDEXES]!;
    const parts = text.split("|");
    const shared = sources
      .filter((_, at) => sources.length === 1 || parts[at] !== "")
      .map(({ column, exact }) => ({
        columns: column.readers.get(profile.table)?.slots.flatMap((slot) => slot.map(({ colName }) => colName)) ?? [],
        example: profile.values[column.position]![0] ?? "",
        exact,
      }));
    return { indexName, key: text, records: profiles, threshold, shared };
  });
  const total = rows[0]?.total ?? 0;
  return { items, total, next: nextOffset(offset, limit, total) };
}
