// Tells where the options or a given schema do not fit the rows, which would else go unnoticed.
import { Problem } from "../problem.ts";
import { fieldUse } from "../columns/fields.ts";
import { standInWarnings } from "../learn/infer/stand-ins.ts";
import type { LearnOptions } from "./learn.ts";
import type { Run } from "./write.ts";

const SAMPLED_ROWS = 1000;

const listed = (names: readonly string[]): string => names.map((name) => JSON.stringify(name)).join(", ");

export function checkFit(run: Run, { definition, link, onWarning }: LearnOptions): void {
  if (definition !== undefined) {
    checkColumns(run, onWarning);
    if (onWarning) for (const message of standInWarnings(run.rows, run.engine)) onWarning(message);
  }
  if (link && run.matching.systemCount === 1 && run.rows.rowCount > 1) {
    onWarning?.("all rows are of one system, so linking joins none; give several files, or name a source column");
  }
}

function checkColumns({ rows, engine, matching }: Run, warn?: (message: string) => void): void {
  const ambiguous = new Set<string>();
  for (const file of rows.files) {
    const tables = new Set<string>();
    for (let at = 0; at < file.rowCount; at += Math.ceil(file.rowCount / SAMPLED_ROWS)) {
      const row = file.firstRow + at;
      const { table } = matching.identity(row);
      tables.add(table);
      for (const { colName, message } of engine.warnings(rows.record(row), { table })) {
        if (!ambiguous.has(colName)) warn?.(`${rows.placeOf(row)}: ${message}`);
        ambiguous.add(colName);
      }
    }
    for (const table of tables) {
      const read = new Set(engine.parts.columns.flatMap(({ readers }) => readers.get(table)?.slots.flat() ?? []));
      const absent = [...read]
        .filter((column) => !fieldUse(rows, column).columns.some((at) => file.columns.includes(rows.columns[at]!)))
        .map(({ colName }) => colName);
      if (absent.length === 0) continue;
      const lacks = `${file.name} lacks ${listed(absent)}, which the table "${table}" matches on`;
      if (absent.length === read.size) throw new Problem(422, `${lacks}. Its columns are ${listed(file.columns)}.`);
      warn?.(lacks);
    }
  }
}
