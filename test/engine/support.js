import { compile } from "../../src/engine/compile.ts";
import { normaliseSchema } from "../../src/schema/read.ts";
import { flatDefinition } from "../support/schemas.js";

export const [X, Y, Z] = ["KQ48213907", "BM75560142", "TF30974658"];

export const engineOf = (definition, mapsets = { builtin: [] }) => compile(normaliseSchema(definition), mapsets);

/** Three identifiers, each of which scores 100 or 0 on unlike codes. */
export const codes = (Rules, settings = {}) =>
  engineOf(
    flatDefinition(
      "codes",
      { a: "MatchIdentifier", b: "MatchIdentifier", c: "MatchIdentifier" },
      { Rules, ...settings },
    ),
  );

export const verdict = (engine, a, b) => engine.compare(engine.standardise(a), engine.standardise(b));

export function problemOf(action) {
  try {
    action();
  } catch ({ status, message }) {
    return `${status} ${message}`;
  }
  return "no problem";
}
