// Sends a list to a server a part at a time, so that it may have any size and come from any source.
import { columnNamed, loadDataset, type LoadOptions } from "../columns/load.ts";
import { headerOf, listRows } from "../match/list-rows.ts";
import type { MappingOptions } from "../match/mapping.ts";
import type { ListRow, StoredHit } from "../match/table.ts";
import type { MatchedFile } from "../service/read/match-list.ts";
import type { RunProgress } from "./dedupe-progress.ts";
import { askRemote, type RemoteOptions } from "./remote.ts";

const ROWS_A_REQUEST = 500;

export interface RemoteMatchOptions extends RemoteOptions, MappingOptions, Omit<LoadOptions, "id"> {
  schema?: string | undefined;
  prefer?: string | undefined;
  onNotes: (notes: string[]) => void;
}

export async function matchOnServer(file: string, options: RemoteMatchOptions, progress: RunProgress) {
  const list = await loadDataset([file], options);
  const { schema, prefer } = options;
  let { table, map } = options;
  const id = options.id === undefined ? undefined : list.columns[columnNamed(list.columns, options.id)];
  const found: Omit<ListRow<StoredHit>, "cells">[] = [];
  do {
    const count = Math.min(ROWS_A_REQUEST, list.rowCount - found.length);
    const cells = Array.from({ length: count }, (_, row) =>
      list.columns.map((_, at) => list.cell(found.length + row, at)),
    );
    const lines = cells.map((row) =>
      JSON.stringify(Object.fromEntries(list.columns.map((name, at) => [name, row[at]]))),
    );
    const reply = await askRemote<MatchedFile>(options, {
      path: "/match",
      options: { schema, table, prefer, id, map, name: list.files[0]!.name, format: "ndjson" },
      body: { file: lines.join("\n") },
    });
    if (found.length === 0) {
      options.onNotes([reply.note]);
      for (const warning of reply.warnings) options.onWarning?.(warning.replace(/^line \d+: /, ""));
      // Later parts are read as the first was.
      table = reply.mapping.table;
      map = reply.mapping.columns.map(({ column, to }) => `${column}=${to.join("+")}`);
    }
    if (reply.results.length !== count)
      throw new Error(`the server answered for ${reply.results.length} of ${count} rows`);
    for (const { status, reason, matches } of reply.results) {
      const hits = matches.map(({ key, score, entityId, record }) => ({ key, score, entityId, record }));
      found.push({ status, reason, matches: hits });
    }
    progress.stage("links", found.length, list.rowCount);
  } while (found.length < list.rowCount);
  return { columns: headerOf(list), rows: [...listRows(list, (row) => found[row]!)] };
}
