import { distance } from "fastest-levenshtein";
import { z } from "zod";
import type { SourceRecord } from "../engine/types.ts";
import { isRecord } from "../sources/values.ts";
import { Problem } from "../problem.ts";
import { type IdKind, parseId } from "../service/ids.ts";
import { LIMITS } from "../service/limits.ts";
import type { LiveSchema } from "../service/schemas/registry.ts";
import type { Service } from "../service/service.ts";
import { schemaIdOf } from "../store/ids.ts";

export const text = z
  .string()
  .refine(
    (value) => !value.includes("\0") && value.isWellFormed(),
    "must not hold a NUL (U+0000) or half a surrogate pair",
  );

/** A parameter with no value, as in `?wait`, is on. */
export const flag = z
  .stringbool({ truthy: ["true", "1", "yes", ""], falsy: ["false", "0", "no"], error: "must be true or false" })
  .default(false)
  .meta({ override: { type: "boolean", default: false } });

export const inSchema = z.object({
  schema: text.optional().describe("The schema's name. It may be left out where there is only one."),
});

export const withOrigin = inSchema.extend({
  table: text.optional().describe("The records' table. It may be left out where there is only one."),
  system: text.optional().describe("The system that the records come from."),
});

export const limit = (usual: number) => z.coerce.number().int().min(1).max(LIMITS.pageItems).default(usual);

export const paged = inSchema.extend({
  limit: limit(100),
  cursor: text.optional().describe("The `next` of the page before."),
});

/** A record is passed on as it is: copying it would lose a field named `__proto__`. */
export const record = z.custom<SourceRecord>(isRecord, "must be a record: a JSON object").meta({ type: "object" });

export const recordOrList = z.union(
  [record, z.array(record)],
  "must be a record (a JSON object) or an array of records",
);

export function recordsOf(body: SourceRecord | SourceRecord[], most: number): SourceRecord[] {
  const records = Array.isArray(body) ? body : [body];
  if (records.length > most)
    throw new Problem(413, `The request holds ${records.length} records, and the limit is ${most}.`);
  return records;
}

export function parse<Value>(schema: z.ZodType<Value>, input: unknown, place: "query" | "body"): Value {
  const { data, error } = schema.safeParse(input);
  if (!error) return data;
  if (input === undefined) throw new Problem(400, "The body is empty, and this route needs JSON.");
  const describe = ({ path, message }: z.core.$ZodIssue) =>
    path.length === 0
      ? `The ${place}: ${message}`
      : `${place === "query" ? "The parameter" : "The field"} ${path.join(".")}: ${message}`;
  throw new Problem(422, `${error.issues.slice(0, 10).map(describe).join(". ")}.`);
}

const looseName = (name: string): string => name.toLowerCase().replace(/[_-]/g, "");

/** An unknown parameter is ignored, but not a misspelt one: `dryrun=true` must not store anything. */
export function parseQuery<Value>(schema: z.ZodType<Value>, given: object): Value {
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  for (const name of Object.keys(given).filter((each) => !known.includes(each))) {
    const meant = known.find((each) => distance(looseName(each), looseName(name)) <= (each.length > 3 ? 1 : 0));
    if (meant) throw new Problem(422, `There is no parameter ${JSON.stringify(name)}. Did you mean ${meant}?`);
  }
  return parse(schema, given, "query");
}

/** The schema that the query names or, failing that, the one that an id belongs to. */
export async function schemaOfId(
  service: Service,
  name: string | undefined,
  kind: IdKind,
  id = "",
): Promise<LiveSchema> {
  if (name !== undefined) return service.schemas.get(name);
  const number = parseId(kind, id);
  const schema = number === undefined ? undefined : await service.schemas.byId(schemaIdOf(number));
  if (!schema) throw new Problem(404, `There is no ${kind} ${JSON.stringify(id)}.`);
  return schema;
}
