// Lasting entity ids: a run's entities take the ids of earlier results, by the service's rules.
import type { Identities } from "../columns/identities.ts";
import { freeName } from "../columns/fields.ts";
import { loadDataset, type LoadedRows } from "../columns/load.ts";
import type { Engine } from "../engine/types.ts";
import { assignIds, type Holder } from "../entities/ids.ts";
import { Problem } from "../problem.ts";
import { quoted } from "../sources/values.ts";
import { findEarlierRows } from "./earlier-rows.ts";
import { columnNamed, entityColumnOf, requireWhole } from "./keyed-files.ts";
import type { Matching } from "./matching.ts";

/** It leaves room for new ids in 31 bits. */
const HIGHEST_ID = 2_000_000_000;

export interface PreviousOptions {
  /** Earlier results, the latest first. */
  previous?: string | readonly string[] | undefined;
  /** For those that are in a database. */
  previousQueries?: (string | undefined)[] | undefined;
  onWarning?: ((message: string) => void) | undefined;
}

/** An earlier result, as this run's rows see it. */
export interface Earlier {
  /** By row: the id that it had, or 0. */
  idOf: Int32Array;
  ids: Set<number>;
  rowCount: number;
}

export interface Changes {
  rows: { came: number; went: number };
  /** `split` and `went` count earlier entities, and the others count this run's. */
  entities: { kept: number; merged: number; split: number; came: number; went: number };
  /** The highest id ever given, where this result lacks it and so cannot keep it from being given again. */
  forgotten: number | undefined;
}

export interface LastingIds {
  /** By row. */
  idOf: Int32Array;
  changes: Changes;
}

function idsIn(result: LoadedRows, rows: LoadedRows): Int32Array {
  const column = entityColumnOf(result);
  if (columnNamed(result, freeName("record_count", rows.columns)) >= 0)
    throw new Problem(422, `${result.files[0]!.name} holds golden records; give the file that --out wrote.`);
  return new Int32Array(result.rowCount).map((_, line) => {
    const text = result.cell(line, column).trim();
    if (text === "" || (/^0*[1-9]\d*([.,]0{1,2})?$/.test(text) && parseInt(text) <= HIGHEST_ID)) return parseInt(text);
    throw new Problem(422, `${result.placeOf(line)}: ${quoted(text)} is no entity id of dedupe's, which are 1, 2, 3…`);
  });
}

export async function readPrevious(
  { rows, engine, identities }: { rows: LoadedRows; engine: Engine; identities: Identities },
  { previous = [], previousQueries = [], onWarning }: PreviousOptions,
): Promise<Earlier[]> {
  const found: Earlier[] = [];
  for (const [at, path] of [previous].flat().entries()) {
    const columns = [...rows.columns, "entity_id"];
    const result = requireWhole(await loadDataset([path], { columns, query: previousQueries[at], onWarning }));
    const ids = idsIn(result, rows);
    // A row without an id is one that the earlier run could not read.
    const lines = [...ids.keys()].filter((line) => ids[line]! > 0);
    const idOf = findEarlierRows(rows, engine, identities, result, lines).map((line) => ids[line] ?? 0);
    const { name } = result.files[0]!;
    if (at === 0 && lines.length > 0 && rows.rowCount > 0 && !idOf.some(Boolean))
      throw new Problem(422, `${name} has none of these rows, so every id would change. Is --id the same as before?`);
    for (const file of at === 0 ? rows.files : []) {
      const isNew = file.rowCount > 0 && !idOf.subarray(file.firstRow, file.firstRow + file.rowCount).some(Boolean);
      if (isNew) onWarning?.(`${name} has no row of ${file.name}, so all of them count as new`);
    }
    found.push({ idOf, ids: new Set(lines.map((line) => ids[line]!)), rowCount: lines.length });
  }
  return found;
}

/** Older results tell how long a row has had its id, and which ids it had before a merge. */
function holderOf(row: number, latest: Earlier, older: Earlier[]): Holder | undefined {
  const entity = latest.idOf[row]!;
  if (entity === 0) return undefined;
  const had = older.map(({ idOf }) => idOf[row]!);
  const former = had.filter((id, at) => id > 0 && !latest.ids.has(id) && had.indexOf(id) === at);
  return { entity, since: -[...had, 0].findIndex((id) => id !== entity), former };
}

function changesOf(groups: (Holder | undefined)[][], ids: number[], latest: Earlier): Omit<Changes, "forgotten"> {
  const entities = { kept: ids.filter((id) => latest.ids.has(id)).length, merged: 0, split: 0, came: 0, went: 0 };
  const parts = new Map<number, number>();
  for (const holders of groups) {
    const from = new Set(holders.flatMap((holder) => holder?.entity ?? []));
    if (from.size === 0) entities.came++;
    if (from.size > 1) entities.merged++;
    for (const id of from) parts.set(id, (parts.get(id) ?? 0) + 1);
  }
  for (const count of parts.values()) if (count > 1) entities.split++;
  entities.went = latest.ids.size - parts.size;
  const stayed = latest.idOf.reduce((sum, id) => sum + Number(id > 0), 0);
  return { rows: { came: latest.idOf.length - stayed, went: latest.rowCount - stayed }, entities };
}

export function lastingIds(
  { entityOf, entityCount }: Matching,
  { order }: Identities,
  [latest, ...older]: Earlier[],
): LastingIds | undefined {
  if (!latest) return undefined;
  const groups = Array.from({ length: entityCount }, (): (Holder | undefined)[] => []);
  for (const row of order) groups[entityOf[row]! - 1]!.push(holderOf(row, latest, older));
  let highest = 0;
  for (const { ids } of [latest, ...older]) for (const id of ids) highest = Math.max(highest, id);
  const { ids } = assignIds(groups, () => ++highest);
  return {
    idOf: entityOf.map((entity) => ids[entity - 1]!),
    changes: {
      ...changesOf(groups, ids, latest),
      forgotten: highest > 0 && !ids.includes(highest) ? highest : undefined,
    },
  };
}
