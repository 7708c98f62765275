// Fits a schema that has gained a table: its learned rule, and the indexes that the new records need to meet the others.
import { MAX_INDEXES } from "../../schema/types.ts";
import { chooseIndexes } from "../indexes/choose.ts";
import { plannedIndexes } from "../indexes/write.ts";
import { refitRule, type RefitOptions } from "../refit.ts";
import type { Rows } from "../rows.ts";
import type { Learned } from "../rule.ts";
import type { Added } from "./index.ts";

/** Every index stays, so that no pair that was found is lost. */
export function refitAdded({ definition, weighed, notes }: Added, data: Rows, options: RefitOptions): Learned {
  if (!weighed) return { definition, notes };
  const { learned, input, fitted } = refitRule(definition, data, options, weighed);
  const { Indexes, Purposes } = input.engine.schema;
  const names = weighed.map(({ purposeName }) => purposeName);
  const planned = plannedIndexes(chooseIndexes(input, fitted).plans, names, (field, { minWidth, maxWidth }) => {
    const [column] = Purposes.find(({ purposeName }) => purposeName === names[field])!.purposeColumns;
    return { ...column, column: names[field], mandatory: true, minWidth, maxWidth };
  });
  const indexes = [...planned.indexes]
    .flatMap(([name, index]) => (Indexes.some(({ indexName }) => indexName === name) ? [] : index))
    .slice(0, MAX_INDEXES - Indexes.length);
  const isNeeded = (name: string) =>
    indexes.some(({ purposeName }) => purposeName === name) &&
    !Purposes.some(({ purposeName }) => purposeName === name);
  const purposes = [...planned.indexPurposes].flatMap(([name, purpose]) => (isNeeded(name) ? purpose : []));
  return {
    definition: {
      ...learned.definition,
      Purposes: [...(definition.Purposes as object[]), ...purposes],
      Indexes: [...((definition.Indexes ?? []) as object[]), ...indexes],
    },
    notes: [...notes, ...learned.notes],
  };
}
