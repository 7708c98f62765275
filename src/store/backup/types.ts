/**
 * A backup is a row of these: the format, then each table followed by its rows, then the sequences' last values.
 * The rows are in the text format of PostgreSQL's COPY, cut into pieces anywhere.
 */
export type Part =
  { format: number } | { table: string; columns: string[] } | { rows: Buffer } | { sequences: Record<string, number> };
