// Lets one cell hold several values, such as two phone numbers. It meets and matches whatever one of them does.

import { mergeKeyParts } from "./define-class.ts";
import type { MatchClass } from "./types.ts";

const MOST_ALTERNATIVES = 8;
const LONGEST_SPLIT = 2000;

export interface Alternatives {
  /** The values in a cell, or undefined for an ordinary one. Every cell is asked, so it must be quick. */
  split(raw: string): string[] | undefined;
  /** What stands between them in standardised text. */
  separator: string;
  /** What is left of a pair's score, by each one's place in its cell. A value that stands alone has no place. */
  share?(a: number | undefined, b: number | undefined): number;
}

export class Several<Value> {
  constructor(readonly values: Value[]) {}
}

export function withAlternatives<Value>(
  matchClass: MatchClass<Value>,
  alternatives: Alternatives,
): MatchClass<Value | Several<Value>> {
  type Cell = Value | Several<Value>;
  const { separator } = alternatives;
  const partsOf = (standard: string): string[] => standard.split(separator, MOST_ALTERNATIVES);
  const valuesOf = (cell: Cell): Value[] => (cell instanceof Several ? cell.values : [cell]);
  const placeIn = (cell: Cell, at: number) => (cell instanceof Several ? at : undefined);

  return (options) => {
    const one = matchClass(options);

    /** The best pair that no NR discards, if any is left. */
    function bestPair(a: Cell, b: Cell) {
      const pairs = valuesOf(a).flatMap((left, i) =>
        valuesOf(b).map((right, j) => {
          const share = alternatives.share?.(placeIn(a, i), placeIn(b, j)) ?? 1;
          return { left, right, share, score: share * one.compare(left, right), conflict: one.conflict(left, right) };
        }),
      );
      const kept = pairs.filter(({ conflict }) => conflict === undefined);
      return (kept.length > 0 ? kept : pairs).reduce((best, pair) => (pair.score > best.score ? pair : best));
    }

    return {
      ...one,
      standardise(raw, notation) {
        const parts = raw.length > LONGEST_SPLIT ? undefined : alternatives.split(raw);
        if (!parts) return one.standardise(raw, notation);
        const standards = new Set(parts.flatMap((part) => one.standardise(part, notation) || []));
        return [...standards].slice(0, MOST_ALTERNATIVES).join(separator) || undefined;
      },
      read: (standard) =>
        standard.includes(separator)
          ? new Several(partsOf(standard).map((part) => one.read(part)))
          : one.read(standard),
      compare: (a, b) => (a instanceof Several || b instanceof Several ? bestPair(a, b).score : one.compare(a, b)),
      conflict: (a, b) => (a instanceof Several || b instanceof Several ? bestPair(a, b).conflict : one.conflict(a, b)),
      marks(cell) {
        if (!(cell instanceof Several)) return one.marks(cell);
        const marks = cell.values.map((value) => one.marks(value));
        return marks.includes("") ? "" : marks.join(separator);
      },
      keyParts: (standard) =>
        standard.includes(separator)
          ? mergeKeyParts(partsOf(standard).map((part) => one.keyParts(part)))
          : one.keyParts(standard),
      exactKeys: (standard) =>
        standard.includes(separator)
          ? partsOf(standard).flatMap((part) => one.exactKeys(part))
          : one.exactKeys(standard),
      describe: (cell) => valuesOf(cell).flatMap((value, at) => [...(at > 0 ? ["or"] : []), ...one.describe(value)]),
      explain(a, b) {
        if (!(a instanceof Several || b instanceof Several)) return one.explain(a, b);
        const { left, right, share } = bestPair(a, b);
        const counted = share < 1 ? `, at ${Math.round(100 * share)}%` : "";
        return [`of several values the best pair counts${counted}`, ...one.explain(left, right)];
      },
    };
  };
}
