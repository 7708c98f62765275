import type { CompiledIndex, Engine, Origin } from "../../engine/types.ts";
import { byRank, findMatches } from "../../service/read/match.ts";
import type { Match } from "../../service/read/views.ts";
import type { FuzzyCollection, Placed } from "../collections/fuzzy.ts";
import { MAX_MATCHES } from "../limits.ts";
import { pick } from "../mistakes.ts";
import { type Document, omit } from "../operators/values.ts";

export const fuzzyIndexNamed = ({ indexes }: Engine, name: string): CompiledIndex =>
  pick(Object.fromEntries(indexes.map((index) => [index.indexName, index])), name, "fuzzy index");

/** `{_id, Matches, Count}`: the stored records that match a document, other than itself. */
export async function matchesOf(collection: FuzzyCollection, placed: Placed, indexName?: string): Promise<Document> {
  const { run, schema } = collection;
  const { document, record, row } = placed;
  const use = indexName === undefined || fuzzyIndexNamed(schema.engine, indexName).match ? "match" : "search";
  const question = { record, origin: row ?? {}, self: row, use, indexName, limit: MAX_MATCHES } as const;
  const Matches = (await findMatches(run.service, schema, question)).map((match) =>
    omit({ ...match }, "record", "explanation"),
  );
  return { _id: document._id ?? null, Matches, Count: Matches.length };
}

export interface FuzzyQuery extends Origin {
  limit?: number | undefined;
}

/** The rules decide. They may be unable to judge a query that lacks some purpose, so that one is also searched for. */
export async function findFuzzy(collection: FuzzyCollection, query: Document, options: FuzzyQuery = {}) {
  const { run, schema } = collection;
  const { engine } = schema;
  const { limit = MAX_MATCHES, table, system } = options;
  const record = collection.recordOf(query);
  const tables =
    table !== undefined || "Table" in record ? [table] : engine.schema.Tables.map((each) => each.tableName);
  const found = new Map<string, Match>();
  for (const use of ["match", "search"] as const) {
    for (const origin of tables.map((each) => ({ table: each, system }))) {
      const profile = engine.standardise(record, origin);
      const lacksSome = engine.parts.columns.some(
        ({ readers }, at) => readers.has(profile.table) && !profile.values[at]?.length,
      );
      if (use === "search" && !lacksSome && engine.indexes.some((index) => index.match)) continue;
      for (const match of await findMatches(run.service, schema, { record, origin, use, limit })) {
        if (!found.has(match._id)) found.set(match._id, match);
      }
    }
  }
  return [...found.values()]
    .sort((a, b) => Number(a.rule === null) - Number(b.rule === null) || byRank(a, b))
    .slice(0, limit)
    .map((match): Document => ({ ...match }));
}
