// The work that threads share. A stage is set up once on each thread with a context, and then given small tasks.
import type { Engine } from "../engine/types.ts";
import { blocksStage, valueKeysStage } from "./blocks.ts";
import { linksStage } from "./links.ts";
import { standardiseStage, wholeColumnStage } from "./standardise.ts";

const STAGES = {
  standardise: standardiseStage,
  wholeColumn: wholeColumnStage,
  valueKeys: valueKeysStage,
  blocks: blocksStage,
  links: linksStage,
};

export type StageName = keyof typeof STAGES;
export type ContextOf<Name extends StageName> = Parameters<(typeof STAGES)[Name]>[1];
export type TaskOf<Name extends StageName> = Parameters<ReturnType<(typeof STAGES)[Name]>>[0];
export type ResultOf<Name extends StageName> = ReturnType<ReturnType<(typeof STAGES)[Name]>>;

export type RunTask = (task: unknown) => unknown;

export const openStage = (name: StageName, engine: Engine, context: unknown): RunTask =>
  (STAGES[name] as (engine: Engine, context: unknown) => RunTask)(engine, context);
