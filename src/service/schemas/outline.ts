import type { Schema } from "../../schema/types.ts";

/** What a page needs to show a schema's records and verdicts, with every default filled in. */
export function outlineOf({ Tables, Purposes, Rules, golden = [] }: Schema) {
  const mapped = Purposes.flatMap(({ purposeName, purposeColumns }) =>
    purposeColumns.flatMap(({ matchClass, purposeColumnMaps }) =>
      purposeColumnMaps.map((map) => ({ ...map, purposeName, matchClass })),
    ),
  );
  function usesOf(table: string, column: string) {
    const own = mapped.filter(({ tableName, tableColumn }) => tableName === table && tableColumn === column);
    return { matchClass: own[0]?.matchClass ?? null, purposes: [...new Set(own.map((map) => map.purposeName))] };
  }
  return {
    golden: golden.map(({ field }) => field),
    tables: Tables.map(({ tableName, tableDisplayName, System, systemColumn, keyFromContent = false, columns }) => ({
      tableName,
      display: tableDisplayName ?? tableName,
      system: System,
      systemColumn: systemColumn ?? null,
      keyFromContent,
      columns: columns
        .map((column, at) => ({ ...column, order: column.order ?? at + 1 }))
        .toSorted((a, b) => a.order - b.order)
        .map(({ colName, display, primaryKey, action }) => ({
          colName,
          display: display ?? colName,
          primaryKey,
          action,
          ...usesOf(tableName, colName),
        })),
    })),
    rules: Rules.map(({ order, action, actionText, scoring, lowScore, highScore }) => ({
      order,
      action,
      actionText,
      scoring,
      lowScore,
      highScore,
    })),
  };
}

export type Outline = ReturnType<typeof outlineOf>;
