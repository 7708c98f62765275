import fs from "node:fs";
import { BUILTIN_CLASSES } from "../../../src/engine/classes/registry.ts";
import { valueKeys } from "../../../src/engine/column-keys.ts";
import { builtinMapset } from "../../../src/schema/builtin-mapset.ts";

/** Model-labelled pairs, each as [class, band, a, b]. */
export const labelledPairs = (file) =>
  fs
    .readFileSync(new URL(file, import.meta.url), "utf8")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split("\t"));

/** A class on raw values, as a rule would score them. Each further layer is a list of [type, items, parent]. */
export function classOf(kind, layers = [], { gradientType = 0, builtin = true } = {}) {
  const rulePurpose = `Match${kind}`;
  const matcher = BUILTIN_CLASSES.get(rulePurpose).create({
    layers: [
      builtin ? builtinMapset().filter((rule) => rule.rulePurpose === rulePurpose) : [],
      ...layers.map((rules) => rules.map(([type, items, parent = ""]) => ({ rulePurpose, type, items, parent }))),
    ],
    gradientType,
  });
  const standard = (raw) => matcher.standardise(raw, {});
  const read = (raw) => matcher.read(standard(raw));
  const conflict = (a, b) => matcher.conflict(read(a), read(b));
  const keys = (raw, shape) => valueKeys(matcher, standard(raw), { exact: false, minWidth: 1, maxWidth: 3, ...shape });
  return {
    matcher,
    standard,
    read,
    conflict,
    keys,
    score: (a, b) =>
      standard(a) === undefined || standard(b) === undefined || conflict(a, b) ? 0 : matcher.compare(read(a), read(b)),
    meet: (a, b, shape) => keys(a, shape).some((key) => keys(b, shape).includes(key)),
  };
}
