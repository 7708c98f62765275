import { isDeepStrictEqual } from "node:util";
import { applyEdits, type JSONPath, modify } from "jsonc-parser";
import type { Mapsets } from "../../../engine/types.ts";
import { refitSchema, rowsOf } from "../../../learn/index.ts";
import { readSchema } from "../../../schema/read.ts";
import type { RecordRow } from "../../../store/records/records.ts";
import { parseBody } from "../../matching/profiles.ts";

export interface RefitRequest {
  /** The schema's text. */
  source: string;
  mapsets: Mapsets;
  /** A uniform sample of the `recordCount` records. */
  rows: RecordRow[];
  recordCount: number;
  labels: { a: RecordRow; b: RecordRow; same: boolean }[];
}

/** Writes what differs into the text, which so keeps its comments and its layout. */
function rewrite(text: string, path: JSONPath, before: unknown, after: unknown): string {
  if (isDeepStrictEqual(before, after)) return text;
  const isInRule = path.length >= 3;
  if (isInRule || !(before instanceof Object && after instanceof Object)) {
    return applyEdits(text, modify(text, path, after, { formattingOptions: { insertSpaces: true, tabSize: 2 } }));
  }
  return Object.entries(after).reduce(
    (edited, [key, value]) =>
      rewrite(edited, [...path, Array.isArray(after) ? Number(key) : key], Reflect.get(before, key), value),
    text,
  );
}

export function refitSource({ source, mapsets, rows, recordCount, labels }: RefitRequest) {
  const current = readSchema(source, "schema").definition!;
  const sent = (row: RecordRow) => ({ record: parseBody(row.body), origin: row });
  const data = rowsOf(
    rows.map(({ body }) => parseBody(body)),
    rows,
  );
  const { definition, notes } = refitSchema(current, data, {
    labels: labels.map(({ a, b, same }) => ({ a: sent(a), b: sent(b), same })),
    mapsets,
    recordCount,
  });
  return { source: rewrite(source, [], current, definition), definition, notes };
}
