// Pairs of rows that a person has called the same or different, and the refit of a schema to rows and such pairs.
import { identifyRows, type Identities, type IdentityOptions } from "../columns/identities.ts";
import type { LoadedRows } from "../columns/load.ts";
import { Ledger } from "../entities/ledger.ts";
import type { Decision } from "../entities/types.ts";
import { refitSchema, type Label, type Learned, type Rows } from "../learn/index.ts";
import { Problem } from "../problem.ts";
import type { DynamicRule } from "../schema/types.ts";
import { contradictsLines, placeDecisions, readDecisionFile, refuseFaults } from "../sources/decisions.ts";
import { nameOf } from "../sources/names.ts";
import { keyText } from "../sources/values.ts";
import { compileDefinition } from "./schema-file.ts";

export interface RefitFlags extends IdentityOptions {
  labels?: string | undefined;
  labelsQuery?: string | undefined;
  custom?: DynamicRule[] | undefined;
}

export interface DecisionFlags {
  labels?: string | undefined;
  /** A file of decisions that bind, and from which nothing is learned. */
  decisions?: string | undefined;
  /** For those that are in a database. */
  labelsQuery?: string | undefined;
  decisionsQuery?: string | undefined;
  /** A decision that names an unknown row is then a warning. */
  skipUnknown?: boolean | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

/** A file's pairs, by row. */
async function readPairs(
  path: string,
  query: string | undefined,
  rows: LoadedRows,
  { of: identityOf, origins }: Identities,
  flags: DecisionFlags,
) {
  const name = nameOf(path);
  const file = await readDecisionFile(path, { name, query });
  const mentions = file.lines.flatMap(({ a, b }) => [a, b]);
  // A lone file is a system of its own name, whatever a server calls its only one.
  const [system, another] = new Set(mentions.map((each) => each.system));
  if (system && another === undefined && origins.length === 1 && system !== keyText(origins[0]!.system)) {
    flags.onWarning?.(`${name} speaks of the system "${system}", which is taken for "${origins[0]!.system}".`);
    for (const each of mentions) each.system = "";
  }
  const keys = new Set(mentions.map(({ key }) => key));
  const records = [];
  for (let id = 0; keys.size > 0 && id < rows.rowCount; id++)
    if (keys.has(keyText(identityOf(id).key))) records.push({ id, ...identityOf(id) });
  const tables = origins.map(({ table }) => table);
  const { placed, unknown, faults } = placeDecisions(file.lines, { records, tables, noun: "row" });
  if (flags.skipUnknown) for (const { line, detail } of unknown) flags.onWarning?.(`${name}, line ${line}: ${detail}`);
  const missing = unknown.map(({ line, detail }) => ({ line, detail: `${detail} Is --id the same as before?` }));
  return { name, placed, faults: [...file.faults, ...faults, ...(flags.skipUnknown ? [] : missing)] };
}

export async function readLabels(rows: LoadedRows, identities: Identities, flags: DecisionFlags): Promise<Decision[]> {
  if (flags.labels === undefined) return [];
  const { name, placed, faults } = await readPairs(flags.labels, flags.labelsQuery, rows, identities, flags);
  refuseFaults(name, faults);
  if (placed.length === 0) throw new Problem(422, `${name} has no pair with a verdict.`);
  return placed;
}

/** All that binds a run: the labels, and the decisions, which may contradict neither them nor each other. */
export async function readDecisions(
  labels: Decision[],
  rows: LoadedRows,
  identities: Identities,
  flags: DecisionFlags,
): Promise<Decision[]> {
  if (flags.decisions === undefined) return labels;
  const { name, placed, faults } = await readPairs(flags.decisions, flags.decisionsQuery, rows, identities, flags);
  const ledger = new Ledger<Decision & { line?: number }>();
  for (const { a, b, verdict } of labels) ledger.add({ a, b, verdict });
  for (const each of placed) {
    const lines = ledger.against(each)?.map(({ line }) => line);
    const own = lines?.filter((line) => line !== undefined) ?? [];
    if (!lines) ledger.add(each);
    else if (own.length === lines.length) faults.push({ line: each.line, detail: contradictsLines(own) });
    else faults.push({ line: each.line, detail: `it contradicts the labels in ${nameOf(flags.labels!)}.` });
  }
  refuseFaults(name, faults);
  return [...labels, ...placed];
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
  const labels = labelsOf(await readLabels(rows, identities, flags), rows, identities);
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
