// Purposes of which an entity has one true value. Records that disagree on one conflict, but their score stands.
import type { LearnedModel } from "../schema/learned-model.ts";
import type { Rule, Schema } from "../schema/types.ts";
import { compileMeasure, measure } from "./learned/measure.ts";
import { twoDecimals } from "./pair.ts";
import { MISSING, type Pair, type ScoredColumn, type ScoredPurpose } from "./scorer.ts";
import type { RecordSide } from "./side.ts";

const MOST_IN_CONFLICT = 50;

interface Exclusive {
  purpose: ScoredPurpose;
  /** All that `score` reads. */
  columns: readonly ScoredColumn[];
  /** As an explanation shows it, or MISSING. */
  score: (pair: Pair) => number;
}

function compileExclusive(name: string, purposes: readonly ScoredPurpose[], rules: readonly Rule[]): Exclusive {
  const named = (wanted: string | undefined) => purposes.find(({ purposeName }) => purposeName === wanted);
  const purpose = named(name)!;
  const learned = rules
    .flatMap(({ scoring, model }) => (scoring === "learned" ? (model as LearnedModel).comparisons : []))
    .find(({ purposeName }) => purposeName === name);
  if (!learned) return { purpose, columns: purpose.columns, score: (pair) => twoDecimals(pair.score(purpose)) };
  const by = compileMeasure(learned, purposes);
  const columns = [
    ...purpose.columns,
    ...[learned.swapsWith, ...(learned.mayRepeat ?? [])].flatMap((other) => named(other)?.columns ?? []),
  ];
  return { purpose, columns, score: (pair) => measure(pair, by) };
}

export class Exclusives {
  readonly #all: Exclusive[];

  /** `rules` are the active EID rules, in order. */
  constructor(schema: Schema, purposes: readonly ScoredPurpose[], rules: readonly Rule[]) {
    this.#all = schema.Purposes.filter(({ exclusive }) => exclusive).map(({ purposeName }) =>
      compileExclusive(purposeName, purposes, rules),
    );
  }

  /** Equal for records that have the same exclusive values, and "" for one that has none. */
  marks(side: RecordSide): string {
    let marks = "";
    for (const { purpose, columns } of this.#all) {
      if (!purpose.columns.some((column) => side.has(column))) continue;
      for (const { position } of columns) marks += `${position}=${side.ids[position]}\n`;
    }
    return marks;
  }

  conflict(pair: Pair): string | undefined {
    for (const { purpose, score } of this.#all) {
      const found = score(pair);
      if (found === MISSING || found > MOST_IN_CONFLICT) continue;
      const { a, b } = pair.describe(purpose, 0);
      return `One entity has only one ${purpose.purposeName}: ${[a!, b!].sort().join(" against ")}`;
    }
    return undefined;
  }
}
