import type { Cell, OutColumn, OutTable } from "../out/types.ts";

/** Some rows of a query's result, each value as the database writes it. */
export interface ResultPage {
  names: string[];
  rows: Cell[][];
}

/** One kind of database. Each call has a connection of its own. */
export interface Driver {
  /** Runs a query that may change nothing. It gives at least one page. */
  select(address: string, query: string): AsyncGenerator<ResultPage>;
  /**
   * Replaces a table's rows in one step, and counts them. `name` is the table's, after its schema's if it has one.
   * A table that `missingColumns` can extend is kept.
   */
  replace(address: string, name: string[], table: OutTable): Promise<number>;
}

export const PAGE_ROWS = 1000;
export const CONNECT_TIMEOUT_MS = 30_000;

/** Undefined where the existing table lacks even the first column, and so is no earlier result of this kind. */
export function missingColumns(columns: OutColumn[], has: (name: string) => boolean): OutColumn[] | undefined {
  return has(columns[0]!.name) ? columns.filter(({ name }) => !has(name)) : undefined;
}
