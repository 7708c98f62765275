import type { Schema } from "../schema/types.ts";

/** What a page needs to show a schema's records and verdicts, with every default filled in. */
export function outlineOf({ Tables, Purposes, Rules }: Schema) {
  const purposeColumns = Purposes.flatMap((purpose) => purpose.purposeColumns);
  const classOf = (table: string, column: string) =>
    purposeColumns.find(({ purposeColumnMaps }) =>
      purposeColumnMaps.some((map) => map.tableName === table && map.tableColumn === column),
    )?.matchClass ?? null;
  return {
    tables: Tables.map(({ tableName, tableDisplayName, systemColumn, columns }) => ({
      tableName,
      display: tableDisplayName ?? tableName,
      systemColumn: systemColumn ?? null,
      columns: columns
        .map((column, at) => ({ ...column, order: column.order ?? at + 1 }))
        .toSorted((a, b) => a.order - b.order)
        .map(({ colName, display, primaryKey, action }) => ({
          colName,
          display: display ?? colName,
          primaryKey,
          action,
          matchClass: classOf(tableName, colName),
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
