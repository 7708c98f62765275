// Pairs of rows that a person has called the same or different, and the refit of a schema to rows and such pairs.
import { identifyRows, type Identities, type IdentityOptions } from "../columns/identities.ts";
import { loadDataset, type LoadedRows } from "../columns/load.ts";
import type { Decision } from "../entities/types.ts";
import { refitSchema, type Label, type Learned, type Rows } from "../learn/index.ts";
import { Problem } from "../problem.ts";
import type { DynamicRule } from "../schema/types.ts";
import { columnNamed, keyText, requireWhole } from "./keyed-files.ts";
import { compileDefinition } from "./schema-file.ts";

const SAME = /^(same|match|yes|y|true|1(\.0)?)$/i;
const DIFFERENT = /^(different|no[- ]?match|no|n|false|0(\.0)?)$/i;

export interface RefitFlags extends IdentityOptions {
  labels?: string | undefined;
  custom?: DynamicRule[] | undefined;
}

/** The columns of `--pairs` with a verdict added, or any three columns in the order key, key, verdict. */
function labelColumns(file: LoadedRows, path: string): { verdict: number; sides: { key: number; system: number }[] } {
  const named = ["key_a", "key_b", "verdict"].map((name) => columnNamed(file, name));
  const [a, b, verdict] = (named.includes(-1) && file.columns.length === 3 ? [0, 1, 2] : named) as [
    number,
    number,
    number,
  ];
  if ([a, b, verdict].includes(-1)) {
    throw new Problem(422, `${path} needs the columns key_a, key_b and verdict. It has ${file.columns.join(", ")}.`);
  }
  return {
    verdict,
    sides: [
      { key: a, system: columnNamed(file, "system_a") },
      { key: b, system: columnNamed(file, "system_b") },
    ],
  };
}

/** The pairs, by row. */
export async function readLabels(
  path: string | undefined,
  rows: LoadedRows,
  { of: identityOf }: Identities,
): Promise<Decision[]> {
  if (path === undefined) return [];
  const file = requireWhole(await loadDataset([path]));
  const { verdict, sides } = labelColumns(file, path);
  const lines = [...Array(file.rowCount).keys()].filter((line) => file.cell(line, verdict).trim() !== "");
  if (lines.length === 0) throw new Problem(422, `${path} has no pair with a verdict.`);
  const rowsWithKey = new Map(
    lines.flatMap((line) => sides.map(({ key }) => [keyText(file.cell(line, key)), [] as number[]])),
  );
  for (let row = 0; row < rows.rowCount; row++) rowsWithKey.get(keyText(identityOf(row).key))?.push(row);

  return lines.map((line) => {
    const refuse = (cause: string) => new Problem(422, `${file.placeOf(line)}: ${cause}`);
    const [a, b] = sides.map((side) => {
      const key = keyText(file.cell(line, side.key));
      const system = side.system < 0 ? "" : keyText(file.cell(line, side.system));
      const [row, other] = rowsWithKey
        .get(key)!
        .filter((each) => !system || keyText(identityOf(each).system) === system);
      if (row === undefined)
        throw refuse(
          `no row has the key "${key}"${system && ` in the system "${system}"`}. Is --id the same as before?`,
        );
      if (other !== undefined)
        throw refuse(`several rows have the key "${key}"; add the columns system_a and system_b.`);
      return row;
    });
    const said = file.cell(line, verdict).trim();
    if (!SAME.test(said) && !DIFFERENT.test(said)) throw refuse(`the verdict "${said}" is neither same nor different.`);
    return { a: a!, b: b!, verdict: SAME.test(said) ? "same" : "different" };
  });
}

export function labelsOf(decisions: Decision[], rows: LoadedRows, identities: Identities): Label[] {
  const side = (row: number) => ({ record: rows.record(row), origin: identities.of(row) });
  return decisions.map(({ a, b, verdict }) => ({ a: side(a), b: side(b), same: verdict === "same" }));
}

export async function refitToRows(
  definition: Record<string, unknown>,
  rows: LoadedRows,
  flags: RefitFlags,
): Promise<Learned> {
  const engine = compileDefinition(definition, flags.custom);
  const identities = identifyRows(rows, engine, flags);
  const identityOf = identities.of;
  const labels = labelsOf(await readLabels(flags.labels, rows, identities), rows, identities);
  const data: Rows = {
    columns: rows.columns,
    rowCount: rows.rowCount,
    record: (row) => rows.record(row),
    valueIds: (column) => rows.valueIds(column),
    valueText: (column, id) => rows.valueText(column, id),
    distinctCount: (column) => rows.distinctCount(column),
    rowHash: (row) => rows.rowHash(row),
    systemOf: (row) => identityOf(row).system,
    tableOf: (row) => identityOf(row).table,
  };
  return refitSchema(definition, data, { labels, mapsets: engine.mapsets });
}
