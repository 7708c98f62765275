import { BUILTIN_CLASSES } from "../../../src/engine/classes/registry.ts";
import { builtinMapset } from "../../../src/schema/builtin-mapset.ts";

export const KINDS = ["Address", "Postcode", "Country", "Phone", "Email", "Url", "Date", "Number", "Identifier", "Geo"];

/** A class with the built-in rules and then `rules`, each as [type, items, parent], used on raw values. */
export function valuesOf(kind, { rules = [], notation = {}, gradientType = 0 } = {}) {
  const rulePurpose = `Match${kind}`;
  const layers = [
    builtinMapset().filter((rule) => rule.rulePurpose === rulePurpose),
    rules.map(([type, items, parent = ""]) => ({ rulePurpose, type, items, parent })),
  ];
  const matcher = BUILTIN_CLASSES.get(rulePurpose).create({ layers, gradientType });
  const standard = (raw) => matcher.standardise(raw, notation);
  const read = (raw) => matcher.read(standard(raw));
  const keys = (raw) => {
    const { tokens, whole } = matcher.keyParts(standard(raw));
    return [...tokens.flat(), ...whole];
  };
  const exactKeys = (raw) => matcher.exactKeys(standard(raw));
  return {
    matcher,
    standard,
    read,
    keys,
    score: (a, b) => (standard(a) === undefined || standard(b) === undefined ? 0 : matcher.compare(read(a), read(b))),
    conflict: (a, b) => matcher.conflict(read(a), read(b)),
    meet: (a, b) => keys(a).some((key) => keys(b).includes(key)),
    meetExactly: (a, b) => exactKeys(a).some((key) => exactKeys(b).includes(key)),
  };
}
