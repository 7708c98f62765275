// Joins a result to the truth by key, and scores it.
import { compileDefinition } from "../../dedupe/schema-file.ts";
import { identifyRows } from "../../columns/identities.ts";
import { loadDataset, type LoadedRows } from "../../columns/load.ts";
import { readSchemaFile } from "../../dedupe/schema-file.ts";
import type { SourceRecord, Verdict } from "../../engine/types.ts";
import { blockingLoss, type BlockingLoss } from "../../learn/blocking-loss.ts";
import { evaluate, type Evaluation, type Mistake } from "../../learn/evaluate.ts";
import { Problem } from "../../problem.ts";
import { keyText } from "../../sources/values.ts";
import { columnNamed, entityColumnOf, requireWhole } from "../../dedupe/keyed-files.ts";
import { queriesOf } from "../../sources/names.ts";
import { warn } from "./flags.ts";

export interface EvaluateFlags {
  truth: string;
  id: string;
  entity?: string;
  source?: string;
  link?: boolean;
  schema?: string;
  query?: string[];
}

export interface ShownMistake {
  pairs: number;
  a: SourceRecord;
  b: SourceRecord;
  /** With a schema. */
  verdict?: Verdict;
  sharesKey?: boolean;
}

export interface FileEvaluation extends Omit<Evaluation, "wronglyMerged" | "wronglySplit"> {
  wronglyMerged: ShownMistake[];
  wronglySplit: ShownMistake[];
  blocking?: BlockingLoss;
}

function trueColumnOf(truth: LoadedRows, { entity, id, source, truth: path }: EvaluateFlags): number {
  const others = [...truth.columns.keys()].filter(
    (at) => ![id, source].some((name) => name && columnNamed(truth, name) === at),
  );
  const named = (entity === undefined ? ["entity", "entity_id"] : [entity]).map((name) => columnNamed(truth, name));
  const found = named.find((at) => at >= 0) ?? (entity === undefined && others.length === 1 ? others[0] : undefined);
  if (found !== undefined) return found;
  throw new Problem(
    422,
    `Name the column of ${path} that holds the entities with --entity. It has ${truth.columns.join(", ")}.`,
  );
}

/** Each row's key, which holds its system too where both files have one. */
function rowsByKey(file: LoadedRows, names: string[]): Map<string, number> {
  const columns = names.map((name) => columnNamed(file, name));
  const rows = new Map<string, number>();
  for (let row = 0; row < file.rowCount; row++) {
    const key = JSON.stringify(columns.map((column) => keyText(file.cell(row, column)))).slice(1, -1);
    if (rows.has(key))
      throw new Problem(422, `${file.placeOf(row)}: the key ${key} is also on line ${file.lineOf(rows.get(key)!)}.`);
    rows.set(key, row);
  }
  return rows;
}

/** A row with no entity is one of its own. */
const entityAt = (file: LoadedRows, row: number, column: number): string => file.cell(row, column).trim() || ` ${row}`;

export async function evaluateFiles(path: string, flags: EvaluateFlags): Promise<FileEvaluation> {
  const { id, source } = flags;
  if (flags.link && source === undefined)
    throw new Problem(422, "--link needs --source, the column that holds each row's system.");
  const queries = queriesOf([path, flags.truth], flags.query);
  const result = await loadDataset([path], { id, source, query: queries[0], onWarning: warn });
  const truth = requireWhole(await loadDataset([flags.truth], { id, query: queries[1] }));
  const foundColumn = entityColumnOf(result);
  const trueColumn = trueColumnOf(truth, flags);

  const keyNames = source !== undefined && columnNamed(truth, source) >= 0 ? [source, id] : [id];
  const resultRows = rowsByKey(result, keyNames);
  const rows = [...rowsByKey(truth, keyNames)].map(([key, line]) => {
    if (!resultRows.has(key)) throw new Problem(422, `${truth.placeOf(line)}: ${path} has no row with the key ${key}.`);
    return resultRows.get(key)!;
  });
  if (rows.length === 0) throw new Problem(422, `${flags.truth} has no rows.`);
  if (rows.length < result.rowCount)
    warn(`${result.rowCount - rows.length} rows are not in the truth, and are not counted`);
  const entities = rows.map((_, line) => entityAt(truth, line, trueColumn));
  const systems = flags.link ? rows.map((row) => result.systemOf(row)) : undefined;
  const evaluation = evaluate(
    rows.map((row) => entityAt(result, row, foundColumn)),
    entities,
    { systems },
  );

  const explainer = flags.schema === undefined ? undefined : await explainerOf(flags.schema, result, rows);
  const show = ({ a, b, pairs }: Mistake): ShownMistake => ({
    pairs,
    a: result.record(rows[a]!),
    b: result.record(rows[b]!),
    ...explainer?.explain(a, b),
  });
  return {
    ...evaluation,
    wronglyMerged: evaluation.wronglyMerged.map(show),
    wronglySplit: evaluation.wronglySplit.map(show),
    ...(explainer && { blocking: blockingLoss(explainer.engine, explainer.profileOf, entities, systems) }),
  };
}

async function explainerOf(schemaPath: string, result: LoadedRows, rows: number[]) {
  const { definition, custom } = await readSchemaFile(schemaPath, warn);
  const engine = compileDefinition(definition, custom);
  const identities = identifyRows(result, engine, {});
  // Rows from several files have lost their systems in the one result, and must not pass for one system's.
  const hasSystems = identities.origins.length > 1;
  const profileOf = (record: number) => {
    const { table, system } = identities.of(rows[record]!);
    return engine.standardise(result.record(rows[record]!), { table, system: hasSystems ? system : undefined });
  };
  const explain = (a: number, b: number) => {
    const keys = engine.keyHashes(profileOf(a), "match");
    const sharesKey = engine.keyHashes(profileOf(b), "match").some((key) => keys.includes(key));
    return { verdict: engine.compare(profileOf(a), profileOf(b)), sharesKey };
  };
  return { engine, profileOf, explain };
}
