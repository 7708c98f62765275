import { childPointer, type Faults, quote } from "./faults.ts";
import { isObject, type Part, partsIn, textOf } from "./loose.ts";
import type { DynamicRule } from "./types.ts";

function checkRule(rule: Part, group: string | undefined, faults: Faults): DynamicRule {
  const { rulePurpose = group, type, parent, items } = rule.fields;
  if (rulePurpose === undefined) {
    faults.error(rule.pointer, `the field "rulePurpose", which names the match class, is missing`);
  } else if (group !== undefined && rulePurpose !== group) {
    faults.error(
      `${rule.pointer}/rulePurpose`,
      `this rule is for ${quote(rulePurpose)}, but stands under ${quote(group)}`,
    );
  }
  if ((type === "TR" || type === "TK") && textOf(rule, "parent")?.trim() === "") {
    faults.error(`${rule.pointer}/parent`, `a ${type} rule needs a parent to replace its items with`);
  }
  if ((type === "ER" || type === "NR" || type === "EK") && Array.isArray(items) && items.length === 1) {
    faults.warn(`${rule.pointer}/items`, `an ${type} rule with one item does nothing`);
  }
  return { rulePurpose, type, parent, items } as DynamicRule;
}

/** Checks a list of dynamic rules, or an object of lists by class. The list returned is sound where no error was found. */
export function checkDynamicRules(mapset: unknown, pointer: string, faults: Faults): DynamicRule[] {
  if (!isObject(mapset)) return partsIn(mapset, pointer).map((rule) => checkRule(rule, undefined, faults));
  return Object.entries(mapset).flatMap(([group, list]) =>
    partsIn(list, childPointer(pointer, group)).map((rule) => checkRule(rule, group, faults)),
  );
}
