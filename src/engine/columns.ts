// The engine's columns and purposes: each distinct purpose column once, with its matcher and its readers.
import { absentMatcher, type Classes } from "./classes/registry.ts";
import type { Matcher } from "./classes/types.ts";
import type { DynamicRule, PurposeColumn, Schema } from "../schema/types.ts";
import { ColumnReader } from "./column-reader.ts";
import type { ScoredColumn, ScoredPurpose } from "./scorer.ts";
import type { Tables } from "./tables.ts";

export interface EngineColumn extends ScoredColumn {
  /** By table name; a table that maps nothing to this column has none. */
  readonly readers: ReadonlyMap<string, ColumnReader>;
}

export interface EnginePurpose extends ScoredPurpose {
  readonly columns: readonly EngineColumn[];
  /** The schema's own description of each of `columns`. */
  readonly settings: readonly PurposeColumn[];
}

const recipeOf = ({ matchClass, gradientType, purposeColumnMaps }: PurposeColumn): string =>
  JSON.stringify([
    matchClass,
    gradientType,
    purposeColumnMaps.map((map) => [map.tableName, map.tableColumn, map.columnOrder]),
  ]);

/** The first of `layers` holds the built-in rules. */
export function compileColumns(
  schema: Schema,
  tables: Tables,
  layers: DynamicRule[][],
  classes: Classes,
): { columns: EngineColumn[]; purposes: EnginePurpose[] } {
  const matchers = new Map<string, Matcher>();
  const columns = new Map<string, EngineColumn>();

  function matcherFor({ matchClass, gradientType }: PurposeColumn): Matcher {
    const name = `${matchClass} ${gradientType}`;
    if (!matchers.has(name)) {
      const own = layers.map((layer) => layer.filter((rule) => rule.rulePurpose === matchClass));
      matchers.set(name, classes.get(matchClass)?.create({ layers: own, gradientType }) ?? absentMatcher(matchClass));
    }
    return matchers.get(name)!;
  }

  function columnFor(settings: PurposeColumn): EngineColumn {
    const recipe = recipeOf(settings);
    if (!columns.has(recipe)) {
      const matcher = matcherFor(settings);
      const readers = new Map<string, ColumnReader>();
      for (const table of tables.all) {
        const maps = settings.purposeColumnMaps.filter((map) => map.tableName === table.name);
        if (maps.length > 0) readers.set(table.name, new ColumnReader(table, maps, matcher, schema.cacheSize));
      }
      const { matchClass } = settings;
      const types = layers.map((layer) => layer.flatMap((rule) => (rule.rulePurpose === matchClass ? rule.type : [])));
      const canConflict = types.flat().includes("NR");
      const hasOwnRules = types.slice(1).some((layer) => layer.some((type) => type.endsWith("R")));
      columns.set(recipe, { position: columns.size, matchClass, matcher, canConflict, hasOwnRules, readers });
    }
    return columns.get(recipe)!;
  }

  const purposes = schema.Purposes.map(({ purposeName, purposeColumns }) => ({
    purposeName,
    columns: purposeColumns.map(columnFor),
    settings: purposeColumns,
  }));
  return { columns: [...columns.values()], purposes };
}
