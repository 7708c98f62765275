// The schema that takes a new system's file: a new one, or the present one with a further table.
import { freeName } from "../../../columns/fields.ts";
import type { LoadedRows } from "../../../columns/load.ts";
import { installedClasses } from "../../../engine/classes/registry.ts";
import { addTable, type Added } from "../../../learn/add/index.ts";
import { refitAdded } from "../../../learn/add/refit.ts";
import { definitionText } from "../../../learn/definition-text.ts";
import { learnSchema, rowsOf, type Learned } from "../../../learn/index.ts";
import { Sampler } from "../../../learn/sample.ts";
import { Problem } from "../../../problem.ts";
import { normaliseSchema, readSchema } from "../../../schema/read.ts";
import { parseBody } from "../../matching/profiles.ts";
import { outlineOf } from "../outline.ts";
import { describeColumns, readSent, type InferRequest } from "./infer.ts";
import { labelsOfRows, RECORDS_TO_REFIT, rewritten, type RefitRequest } from "./refit.ts";

export type Corrections = [column: string, target: string | null][];

export interface SystemRequest extends Omit<InferRequest, "classes"> {
  schema: string;
  system: string;
  purposes: Corrections;
  golden: Corrections;
  /** Absent where the schema is to be made. */
  present?: RefitRequest | undefined;
  /** A proposal spares the slow step. */
  refits: boolean;
}

type Sent = Awaited<ReturnType<typeof readSent>>;

interface Planned extends Learned, Partial<Pick<Added, "purposesOf" | "choices">> {
  text: string;
}

const draftOptions = ({ idColumn, primaryKey, sourceColumn }: Sent) => ({
  idColumn: primaryKey,
  keyFromContent: idColumn === undefined,
  sourceColumn,
});

function newSchema(sent: Sent, { schema, system, purposes, golden, mapsets }: SystemRequest): Planned {
  const [column, target] =
    golden[0] ??
    purposes.find(
      ([name, wanted]) => !sent.rows.columns.includes(name) || (wanted && !installedClasses().has(wanted)),
    ) ??
    [];
  if (column !== undefined) {
    const advice = `The schema is new, so a column of the file can only be given a match class, or "none"`;
    throw new Problem(422, `${JSON.stringify(column)} cannot be mapped to ${target ?? "none"}. ${advice}.`);
  }
  const learned = learnSchema(sent.rows, { ...draftOptions(sent), name: system, classes: new Map(purposes), mapsets });
  const [table] = learned.definition.Tables as { tableName: string }[];
  const Tables = [{ tableName: table!.tableName, System: system, ...table }];
  const definition = { ...learned.definition, SchemaName: schema, Tables };
  return { definition, notes: learned.notes, text: definitionText(definition) };
}

/** Stored records and the file's rows, each as likely to be drawn as another. */
function sampleBoth({ rows, recordCount }: RefitRequest, file: LoadedRows, origin: { table: string; system: string }) {
  const total = recordCount + file.rowCount;
  const rate = Math.min(1, RECORDS_TO_REFIT / total);
  const step = Math.max(1, rows.length / (rate * recordCount) || 1);
  const stored = rows.filter((_, at) => Math.floor(at / step) > Math.floor((at - 1) / step));
  const sent = new Sampler(file).uniform(rate * file.rowCount);
  const data = rowsOf(
    [...stored.map(({ body }) => parseBody(body)), ...sent.map((row) => file.record(row))],
    [...stored, ...sent.map(() => origin)],
  );
  return { data, recordCount: total };
}

function withTable(sent: Sent, request: SystemRequest, present: RefitRequest): Planned {
  const { system, mapsets } = request;
  const current = readSchema(present.source, request.schema).definition!;
  const name = freeName(
    system,
    normaliseSchema(current).Tables.map(({ tableName }) => tableName),
  );
  const stored = rowsOf(
    present.rows.map(({ body }) => parseBody(body)),
    present.rows,
  );
  const [purposes, golden] = [new Map(request.purposes), new Map(request.golden)];
  const added = addTable(current, stored, sent.rows, {
    ...draftOptions(sent),
    name,
    system,
    purposes,
    golden,
    mapsets,
  });
  if (!request.refits) return { ...added, text: rewritten(present.source, current, added.definition) };
  const { data, recordCount } = sampleBoth(present, sent.rows, { table: name, system });
  const refitted = refitAdded(added, data, { labels: labelsOfRows(present.labels), mapsets, recordCount });
  return { ...added, ...refitted, text: rewritten(present.source, current, refitted.definition) };
}

export async function planSystem(request: SystemRequest) {
  const sent = await readSent(request);
  const planned = request.present ? withTable(sent, request, request.present) : newSchema(sent, request);
  const schema = normaliseSchema(planned.definition);
  const { tableName: table, columns } = outlineOf(schema).tables.at(-1)!;
  const compared = columns.filter(({ matchClass }) => matchClass).map(({ colName }) => colName);
  const { purposesOf = (name) => columns.find(({ colName }) => colName === name)?.purposes.slice(0, 1) ?? [] } =
    planned;
  const goldenOf = (name: string) =>
    (schema.golden ?? [])
      .filter(({ from }) => from.some((source) => source.table === table && source.columns.includes(name)))
      .map(({ field }) => field);
  return {
    text: planned.text,
    table,
    notes: planned.notes,
    warnings: sent.warnings,
    mapping: {
      rows: sent.rows.rowCount,
      idColumn: sent.idColumn ?? null,
      sourceColumn: sent.sourceColumn ?? null,
      columns: describeColumns(sent.rows, compared).map((column) => ({
        ...column,
        purposes: purposesOf(column.name),
        golden: goldenOf(column.name),
      })),
      choices: {
        purposes: planned.choices?.purposes ?? [],
        golden: planned.choices?.golden ?? [],
        classes: [...installedClasses()].map(([name, { compares }]) => ({ name, compares })),
      },
    },
  };
}

export type SystemPlan = Awaited<ReturnType<typeof planSystem>>;
