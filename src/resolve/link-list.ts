import type { Engine, Outcome } from "../engine/types.ts";
import { hundredths } from "../entities/link-graph.ts";
import type { Rule } from "../schema/types.ts";
import type { IntList } from "../columns/arrays.ts";

/** Two profiles, the score in hundredths, and the deciding rule's order. */
const LINK_WIDTH = 4;

export function pushLink(numbers: IntList, p: number, q: number, { score, order }: Outcome): void {
  numbers.push(p);
  numbers.push(q);
  numbers.push(hundredths(score));
  numbers.push(order);
}

/** The outcomes that reach Review or Auto-Match, in no set order. */
export class Links {
  readonly length: number;
  readonly #numbers: Int32Array;
  /** By order. */
  readonly #rules: Rule[];

  constructor(
    engine: Engine,
    numbers: Int32Array,
    /** How many pairs were scored. */
    readonly compared: number,
    private readonly isRough: boolean,
  ) {
    this.#rules = engine.schema.Rules.toSorted((a, b) => a.order - b.order);
    this.#numbers = numbers;
    this.length = numbers.length / LINK_WIDTH;
  }

  a(link: number): number {
    return this.#numbers[link * LINK_WIDTH]!;
  }

  b(link: number): number {
    return this.#numbers[link * LINK_WIDTH + 1]!;
  }

  outcome(link: number): Outcome {
    const score = this.#numbers[link * LINK_WIDTH + 2]! / 100;
    const order = this.#numbers[link * LINK_WIDTH + 3]!;
    const { action, highScore } = this.#rules[order]!;
    return { action, score, acceptance: score >= highScore ? "Auto-Match" : "Review", order };
  }

  /** Whether the link may have less than its score. */
  mayRise(link: number): boolean {
    const { acceptance, score } = this.outcome(link);
    return this.isRough && acceptance === "Auto-Match" && score < 100;
  }

  setScore(link: number, score: number): void {
    this.#numbers[link * LINK_WIDTH + 2] = hundredths(score);
  }
}
