// A matched list as a table: its own columns, what was made of each row, and the columns of what the row matched.
import { freeName } from "../columns/fields.ts";
import type { SourceRecord } from "../engine/types.ts";
import { inPages } from "../sources/out/table.ts";
import type { Cell, OutColumn, OutTable } from "../sources/out/types.ts";
import { flatten } from "../sources/write.ts";
import type { Standing } from "./standing.ts";

export interface Hit {
  key: string;
  score: number;
  /** Only a server has entities. */
  entityId?: string | null | undefined;
}

export interface ListRow<Found extends Hit> extends Standing {
  cells: string[];
  /** The surest first. */
  matches: Found[];
}

export interface MatchedList<Found extends Hit> {
  columns: string[];
  rows: () => Iterable<ListRow<Found>>;
  matchedColumns: string[];
  cellsOf: (hit: Found) => string[];
  hasEntities: boolean;
}

export interface TableOptions {
  /** A line for each hit of a row, and not only for its best. */
  all?: boolean | undefined;
  /** Told of each row as it is written. */
  onRow?: ((standing: Standing) => void) | undefined;
}

const MOST_LISTED = 100;

function listed(hits: Hit[]): string {
  const shown = hits.slice(0, MOST_LISTED).map(({ key, score }) => `${key} (${score})`);
  return (hits.length > MOST_LISTED ? [...shown, `and ${hits.length - MOST_LISTED} more`] : shown).join("; ");
}

export function listTable<Found extends Hit>(list: MatchedList<Found>, { all, onRow }: TableOptions): OutTable {
  const added: OutColumn[] = [
    { name: "match_status" },
    { name: "match_key" },
    { name: "match_score", type: "number" },
    ...(list.hasEntities ? [{ name: "match_entity_id" }] : []),
    { name: "match_reason" },
    { name: "runner_up_key" },
    { name: "runner_up_score", type: "number" },
    { name: "match_hits" },
    ...list.matchedColumns.map((name) => ({ name: `matched_${name}` })),
  ];
  const keyAndScore = (hit: Hit | undefined): Cell[] => (hit ? [hit.key, String(hit.score)] : [null, null]);
  const nothing = list.matchedColumns.map(() => "");

  function* lines(): Generator<Cell[]> {
    for (const { cells, status, reason, matches } of list.rows()) {
      onRow?.({ status, reason });
      const hits = listed(matches);
      for (let at = 0; at === 0 || (all && at < matches.length); at++) {
        const hit = matches[at];
        yield [
          ...cells,
          at > 0 && status === "matched" ? "review" : status,
          ...keyAndScore(hit),
          ...(list.hasEntities ? [hit?.entityId ?? null] : []),
          at > 0 ? `hit ${at + 1} of ${matches.length}` : reason,
          ...keyAndScore(matches[at + 1]),
          hits,
          ...(hit ? list.cellsOf(hit) : nothing),
        ].map((cell) => cell || null);
      }
    }
  }
  return {
    columns: [
      ...list.columns.map((name) => ({ name })),
      ...added.map((column) => ({ ...column, name: freeName(column.name, list.columns) })),
    ],
    pages: () => inPages(lines()),
  };
}

export interface StoredHit extends Hit {
  record: SourceRecord;
}

/** For hits among a server's records, which may each have other fields. */
export function storedTable(columns: string[], rows: ListRow<StoredHit>[], options: TableOptions): OutTable {
  const written = rows.flatMap(({ matches }) => (options.all ? matches : matches.slice(0, 1)));
  const matchedColumns = [...new Set(written.flatMap(({ record }) => Object.keys(flatten(record))))];
  function cellsOf({ record }: StoredHit): string[] {
    const cells = new Map(Object.entries(flatten(record)));
    return matchedColumns.map((name) => cells.get(name) ?? "");
  }
  return listTable({ columns, rows: () => rows, matchedColumns, cellsOf, hasEntities: true }, options);
}
