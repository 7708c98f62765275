import { copyRows } from "../postgres/copy.ts";
import type { Sql, Transaction } from "../postgres/database.ts";

export interface RejectedRow {
  line: number;
  detail: string;
  /** JSON: its cells by their fields, as far as they could be read. */
  cells: string | null;
}

/** `before` is how many of them the job has already. */
export const insertRejectedRows = (
  transaction: Transaction,
  job: string,
  before: number,
  rows: RejectedRow[],
): Promise<void> =>
  copyRows(transaction, "rejected_rows (job, position, line, detail, cells)", rows, (fields, row, at) =>
    fields
      .uuid(job)
      .bigint(before + at + 1)
      .bigint(row.line)
      .text(row.detail.replaceAll("\0", "\uFFFD"))
      .text(row.cells),
  );

export async function listRejectedRows(sql: Sql, job: string, offset: number, limit: number): Promise<RejectedRow[]> {
  const { rows } = await sql.query<RejectedRow>(
    "SELECT line, detail, cells FROM rejected_rows WHERE job = $1 AND position > $2 AND position <= $3 ORDER BY position",
    [job, offset, offset + limit],
  );
  return rows;
}
