// Reading the files that speak of rows by their keys: the truth and earlier results.
import type { LoadedRows } from "../columns/load.ts";
import { Problem } from "../problem.ts";
import { queriesOf } from "../sources/names.ts";

/** The column's position, whatever its case, or -1. */
export const columnNamed = (file: LoadedRows, name: string): number =>
  file.columns.findIndex((column) => column.trim().toLowerCase() === name.trim().toLowerCase());

/** A row of such a file that is skipped would change the result unseen. */
export function requireWhole(file: LoadedRows): LoadedRows {
  const [bad] = file.badRows;
  if (bad) throw new Problem(422, `${file.files[bad.file]!.name}, line ${bad.line}: ${bad.detail}`);
  return file;
}

/** The column of a result that `dedupe` added. It follows any of the input's own that has its name. */
export function entityColumnOf(result: LoadedRows): number {
  const column = result.columns.findLastIndex((name) => /^entity_id(_?\d+)?$/i.test(name));
  if (column >= 0) return column;
  const has = result.columns.length > 0 ? `has ${result.columns.join(", ")}` : "is empty";
  throw new Problem(422, `${result.files[0]!.name} has no column entity_id. It ${has}.`);
}

type Sources = Partial<
  Record<"labels" | "decisions", string> & Record<"previous" | "query", string | readonly string[]>
>;

/** Shares the queries out among the databases: the rows', the labels', the decisions' and the earlier results'. */
export function withOwnQueries<Options extends Sources>(files: readonly string[], options: Options) {
  const { labels = "", decisions = "", previous = [] } = options;
  const queries = queriesOf([files, labels, decisions, previous].flat(), options.query);
  const query = queries.splice(0, files.length).filter((own) => own !== undefined);
  const [labelsQuery, decisionsQuery, ...previousQueries] = queries;
  return { ...options, query, labelsQuery, decisionsQuery, previousQueries };
}
