// Search by typed text: ids and keys, then the schema's own indexes, then the text of the records, a stretch at a time.
import { textOf } from "../../engine/paths.ts";
import type { Profile } from "../../engine/types.ts";
import { groupBy } from "../../group-by.ts";
import { bestMatches, keysOf } from "../../resolve/best-match.ts";
import { readEntityRecords } from "../../store/entities/entities.ts";
import { idFloor, schemaIdOf } from "../../store/ids.ts";
import { listRecordRows, readRecordRows, recordsOfProfiles } from "../../store/records/records.ts";
import { scanRecords } from "../../store/records/text-scan.ts";
import { summarise } from "./entities.ts";
import { cursorId, parseId, publicId } from "../ids.ts";
import { parseBody, storedCandidates } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, PageRequest } from "../service.ts";
import { holdsAll, wordsOf } from "./typed-text.ts";

const RECORDS_A_SCAN = 50_000;
/** A word may be found in a field's name, and so more records are read than are wanted. */
const HITS_A_SCAN = 1000;
const LEAST_SCORE = 80;

const valuesText = (value: unknown): string =>
  textOf(value) ?? (typeof value === "object" && value ? Object.values(value).map(valuesText).join(" ") : "");

async function byIdentity({ database }: Core, schema: LiveSchema, text: string, limit: number) {
  const own = (id: number | undefined) => (id !== undefined && schemaIdOf(id) === schema.id ? [id] : []);
  const rows = [
    ...(await readRecordRows(database, own(parseId("record", text)))),
    ...(await listRecordRows(database, schema.id, { key: text }, 0, limit)),
  ];
  return [...own(parseId("entity", text)), ...rows.flatMap((row) => row.entity ?? [])];
}

/** Reads the text as a value of each column in turn, which finds misspellings and nicknames. */
async function byKeys({ database }: Core, schema: LiveSchema, text: string, limit: number) {
  const { engine } = schema;
  const { columns } = engine.parts;
  const queries = columns.flatMap((column): Profile[] => {
    const [table] = column.readers.keys();
    const value = column.matcher.standardise(text, {});
    if (table === undefined || value === undefined) return [];
    return [{ table, system: undefined, values: columns.map((other) => (other === column ? [value] : [])) }];
  });
  const readings = queries.filter((query) => engine.keyHashes(query).length > 0);
  const found = await bestMatches(storedCandidates(database, schema), keysOf(engine, { readings }), {
    of(stored) {
      const score = Math.max(...readings.map((reading) => engine.search(reading, stored)?.score ?? 0));
      return score >= LEAST_SCORE ? score : undefined;
    },
    bestFirst: (x, y) => y - x,
  });
  const best = found.slice(0, limit).map(({ id }) => id);
  const rows = await recordsOfProfiles(database, best, 1);
  return rows.toSorted((a, b) => best.indexOf(a.profile) - best.indexOf(b.profile)).flatMap((row) => row.entity ?? []);
}

async function byText({ database }: Core, schema: LiveSchema, text: string, after: number, limit: number) {
  const scan = await scanRecords(database, schema.id, wordsOf(text), {
    after,
    span: RECORDS_A_SCAN,
    limit: HITS_A_SCAN,
  });
  const entities = new Set<number>();
  for (const row of (await readRecordRows(database, scan.ids)).toSorted((a, b) => a.id - b.id)) {
    if (entities.size === limit) return { entities, reached: row.id - 1 };

    if (row.entity !== null && holdsAll(valuesText(parseBody(row.body)), text)) entities.add(row.entity);
  }
  return { entities, reached: scan.reached };
}

/** A page may be short, or repeat an entity of an earlier one. The search has ended when `next` is null. */
export async function findEntities(core: Core, schema: LiveSchema, { q, cursor, limit }: PageRequest & { q: string }) {
  const after = cursorId(schema, "record", cursor);
  const none: number[] = [];
  const [named, alike, { entities, reached }] = await Promise.all([
    after === undefined ? byIdentity(core, schema, q, limit) : none,
    after === undefined ? byKeys(core, schema, q, limit) : none,
    byText(core, schema, q, after ?? idFloor(schema.id), limit),
  ]);
  const ids = [...new Set([...named, ...alike, ...entities])];
  const rowsOf = groupBy(await readEntityRecords(core.database, ids), (row) => row.entity);
  const found = ids.flatMap((id) => (rowsOf.has(id) ? [{ id, entity: summarise(schema, rowsOf.get(id)!) }] : []));
  const rankOf = ({ id, entity }: (typeof found)[number]) =>
    named.includes(id) ? 0 : holdsAll(entity.label, q) ? 1 : alike.includes(id) ? 2 : 3;
  return {
    items: found.toSorted((a, b) => rankOf(a) - rankOf(b)).map(({ entity }) => entity),
    next: reached === null ? null : publicId("record", reached),
  };
}
