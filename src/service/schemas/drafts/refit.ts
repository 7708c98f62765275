import { isDeepStrictEqual } from "node:util";
import { applyEdits, type JSONPath, modify } from "jsonc-parser";
import type { Mapsets } from "../../../engine/types.ts";
import { definitionText } from "../../../learn/definition-text.ts";
import { refitSchema, rowsOf, type Label } from "../../../learn/index.ts";
import { readSchema } from "../../../schema/read.ts";
import type { RecordRow } from "../../../store/records/records.ts";
import { parseBody } from "../../matching/profiles.ts";

export const RECORDS_TO_REFIT = 100_000;

type Definition = Record<string, unknown>;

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

/** A schema's text with another definition. One that nobody has typed in keeps the compact layout that it was given. */
export const rewritten = (source: string, before: Definition, after: Definition): string =>
  source === definitionText(before) ? definitionText(after) : rewrite(source, [], before, after);

const sent = (row: RecordRow) => ({ record: parseBody(row.body), origin: row });

export const labelsOfRows = (labels: RefitRequest["labels"]): Label[] =>
  labels.map(({ a, b, same }) => ({ a: sent(a), b: sent(b), same }));

export function refitSource({ source, mapsets, rows, recordCount, labels }: RefitRequest) {
  const current = readSchema(source, "schema").definition!;
  const data = rowsOf(
    rows.map(({ body }) => parseBody(body)),
    rows,
  );
  const { definition, notes } = refitSchema(current, data, {
    labels: labelsOfRows(labels),
    mapsets,
    recordCount,
  });
  return { source: rewritten(source, current, definition), definition, notes };
}
