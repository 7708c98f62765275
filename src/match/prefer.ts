import { compile } from "../engine/compile.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Engine } from "../engine/types.ts";
import type { Preference } from "../learn/priors/index.ts";
import { preferredThresholds } from "../learn/rule.ts";

const moved = new WeakMap<Engine, Partial<Record<Preference, Engine>>>();

/** The engine with its thresholds moved. Its profiles and keys stay the same, so it can ask of those that are stored. */
export function preferring(engine: Engine, prefer: Preference | undefined): Engine {
  if (!prefer) return engine;
  const { schema, mapsets, classes } = engine;
  const Rules = schema.Rules.map((rule) =>
    rule.action === SAME_ENTITY ? { ...rule, ...preferredThresholds(rule, prefer) } : rule,
  );
  if (!moved.has(engine)) moved.set(engine, {});
  return (moved.get(engine)![prefer] ??= compile({ ...schema, Rules }, mapsets, classes));
}
