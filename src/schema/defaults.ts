// The defaults that depend on other fields. The fixed ones stand in the JSON Schema.
import { isSurvivorship, type PurposeColumn, type Rule, type Schema, type Table } from "./types.ts";

const DEFAULT_MAX_WIDTH = 3;

function completeTable(table: Table, schema: Schema): void {
  table.System ||= (schema.Tables.length === 1 && schema.System) || table.tableName;
  for (const column of table.columns) if (!isSurvivorship(column.action)) column.action = "latest";
}

function completePurposeColumn(column: PurposeColumn): void {
  column.minWidth = Math.max(column.minWidth, 1);
  column.maxWidth = Math.max(column.maxWidth ?? DEFAULT_MAX_WIDTH, column.minWidth);
  const lastOrder = new Map<string, number>();
  for (const map of column.purposeColumnMaps) {
    map.columnOrder ??= (lastOrder.get(map.tableName) ?? 0) + 1;
    lastOrder.set(map.tableName, map.columnOrder);
  }
}

function completeRule(rule: Rule, position: number): void {
  rule.order ??= position;
  if (rule.action.trim() === "") rule.action = "EID";
  const allOptional = rule.scoring === "weighted" && !rule.rulePurpose.some(({ mandatory }) => mandatory);
  for (const purpose of rule.rulePurpose) {
    purpose.rejectWeight ??= purpose.acceptWeight;
    purpose.mandatory ||= allOptional;
  }
}

/** Fills in a checked definition, in place. */
export function completeSchema(schema: Schema): Schema {
  for (const table of schema.Tables) completeTable(table, schema);
  for (const field of schema.golden ?? []) if (!isSurvivorship(field.action)) field.action = "latest";
  for (const purpose of schema.Purposes) purpose.purposeColumns.forEach(completePurposeColumn);
  schema.Rules.forEach(completeRule);
  schema.Rules.sort((a, b) => a.order - b.order);
  return schema;
}
