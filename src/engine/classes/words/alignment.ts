// Pairs the words of two values. One alignment is reused for every comparison, so that none allocates.

import { editDistance, fewestEdits, type Gradient } from "../../text/metrics.ts";
import { plainSpelling } from "../../text/spelling.ts";
import { equivalent } from "../lexicon.ts";
import { MOST_WORDS, type Word } from "./word.ts";

export const UNPAIRED = -1;
const JOINED = 0.98;
const JOINED_AND_RESPELT = 0.93;
const JOINED_WITH_TYPO = 0.82;
const SHORTEST_JOINED_WITH_TYPO = 6;

/** What a class knows about its own words. Both answers run from 0 (not at all) to 1. */
export interface WordJudge<Kind> {
  /** How alike two unequal words are. */
  likeness(a: Kind, b: Kind, gradient: Gradient): number;
  /** How well a word would stand for the words that it is the initials of. */
  asInitials(word: Kind): number;
}

/** One value's words, each with the place of its partner in the other value, and how alike they are. */
export class Side<Kind extends Word> {
  words: readonly Kind[] = [];
  readonly partner = new Int8Array(MOST_WORDS);
  readonly likeness = new Float64Array(MOST_WORDS);
  unpaired = 0;

  reset(words: readonly Kind[]): void {
    this.words = words;
    this.unpaired = words.length;
    for (let at = 0; at < words.length; at++) {
      this.partner[at] = UNPAIRED;
      this.likeness[at] = 0;
    }
  }

  isFree(at: number): boolean {
    return at < this.words.length && this.partner[at] === UNPAIRED;
  }

  pair(start: number, end: number, partner: number, likeness: number): void {
    for (let at = start; at < end; at++) {
      this.partner[at] = partner;
      this.likeness[at] = likeness;
    }
    this.unpaired -= end - start;
  }

  /** Where the free words from `start` on end that spell `whole`, in full or by their initials; else `start`. */
  runEnd(start: number, whole: Word, byInitials: boolean): number {
    let spelt = 0;
    for (let at = start; this.isFree(at); at++) {
      const word = this.words[at]!;
      // 1 23 is not 12 3.
      if (word.hasDigit && (byInitials || (at > start && this.words[at - 1]!.hasDigit))) break;
      const fits = byInitials
        ? whole.letters.charCodeAt(spelt) === word.letters.charCodeAt(0)
        : whole.letters.startsWith(word.letters, spelt);
      if (fits) spelt += byInitials ? 1 : word.letters.length;
      else if (at === start || !word.linking) break;
      if (spelt === whole.letters.length) return at > start ? at + 1 : start;
    }
    return start;
  }

  /** Where the free words start, if they stand together and could be pieces of one word. */
  fragmentStart(): number {
    const start = this.partner.indexOf(UNPAIRED);
    for (let at = start; at < start + this.unpaired; at++) {
      if (!this.isFree(at) || this.words[at]!.hasDigit || this.words[at]!.letters.length < 2) return UNPAIRED;
    }
    return start;
  }

  fragmentMask(start: number): number {
    let mask = 0;
    for (let at = start; at < start + this.unpaired; at++) mask |= this.words[at]!.mask;
    return mask;
  }

  fragment(start: number): string {
    let letters = "";
    for (let at = start; at < start + this.unpaired; at++) letters += this.words[at]!.letters;
    return letters;
  }
}

export class Alignment<Kind extends Word> {
  readonly a = new Side<Kind>();
  readonly b = new Side<Kind>();
  readonly #likenesses = new Float64Array(MOST_WORDS * MOST_WORDS);

  constructor(private readonly judge: WordJudge<Kind>) {}

  get #open(): boolean {
    return this.a.unpaired > 0 && this.b.unpaired > 0;
  }

  /** Ties go to the earlier word, so callers put two values in a fixed order to get one answer both ways round. */
  align(left: readonly Kind[], right: readonly Kind[], gradient: Gradient): void {
    const { a, b } = this;
    a.reset(left);
    b.reset(right);
    this.#pairEqual();
    if (this.#open && a.unpaired + b.unpaired > 2) {
      this.#pairRuns(a, b, false);
      this.#pairRuns(b, a, false);
    }
    if (this.#open) this.#pairEquivalent();
    if (this.#open && a.unpaired + b.unpaired > 2) this.#pairFragments();
    if (this.#open) this.#pairAlike(gradient);
    if (this.#open && a.unpaired + b.unpaired > 2) {
      this.#pairRuns(a, b, true);
      this.#pairRuns(b, a, true);
    }
  }

  #pairWords(i: number, j: number, likeness: number): void {
    this.a.pair(i, i + 1, j, likeness);
    this.b.pair(j, j + 1, i, likeness);
  }

  #pairEqual(): void {
    const { a, b } = this;
    for (let i = 0; i < a.words.length; i++) {
      const word = a.words[i]!;
      for (let j = 0; j < b.words.length; j++) {
        const other = b.words[j]!;
        if (word.mask !== other.mask || word.term.text !== other.term.text || !b.isFree(j)) continue;
        this.#pairWords(i, j, 1);
        break;
      }
    }
  }

  #pairEquivalent(): void {
    const { a, b } = this;
    for (let i = 0; i < a.words.length; i++) {
      const { term } = a.words[i]!;
      for (let j = 0; j < b.words.length && term.groups.length > 0 && a.isFree(i); j++) {
        if (b.isFree(j) && equivalent(term, b.words[j]!.term)) this.#pairWords(i, j, 1);
      }
    }
  }

  /** Pairs a word with several that it joins (BLUEHERON), or that it is the initials of (NVW). */
  #pairRuns(wholes: Side<Kind>, parts: Side<Kind>, byInitials: boolean): void {
    for (let at = 0; at < wholes.words.length && parts.unpaired > 1; at++) {
      const whole = wholes.words[at]!;
      if (!wholes.isFree(at) || whole.han) continue;
      const likeness = byInitials ? this.judge.asInitials(whole) : JOINED;
      for (let start = 0; start < parts.words.length - 1 && likeness > 0; start++) {
        if (parts.words[start]!.letters.charCodeAt(0) !== whole.letters.charCodeAt(0)) continue;
        const end = parts.runEnd(start, whole, byInitials);
        if (end === start) continue;
        parts.pair(start, end, at, likeness);
        wholes.pair(at, at + 1, start, likeness);
        break;
      }
    }
  }

  /** Pairs all that is left, where it is one text split in different places, with at most one slip. */
  #pairFragments(): void {
    const { a, b } = this;
    const i = a.fragmentStart();
    const j = b.fragmentStart();
    if (i === UNPAIRED || j === UNPAIRED || fewestEdits(a.fragmentMask(i), b.fragmentMask(j)) > 1) return;
    if (a.words[i]!.han && b.words[j]!.han) return;
    const left = a.fragment(i);
    const right = b.fragment(j);
    let likeness = left === right ? JOINED : 0;
    if (likeness === 0 && a.unpaired !== b.unpaired && Math.abs(left.length - right.length) <= 2) {
      if (plainSpelling(left) === plainSpelling(right)) likeness = JOINED_AND_RESPELT;
      else if (left.length + right.length >= 2 * SHORTEST_JOINED_WITH_TYPO && editDistance(left, right) === 1) {
        likeness = JOINED_WITH_TYPO;
      }
    }
    if (likeness === 0) return;
    a.pair(i, i + a.unpaired, j, likeness);
    b.pair(j, j + b.unpaired, i, likeness);
  }

  /** Pairs the most alike first. */
  #pairAlike(gradient: Gradient): void {
    const { a, b } = this;
    const width = b.words.length;
    let alike = 0;
    for (let i = 0; i < a.words.length; i++) {
      for (let j = 0; j < width; j++) {
        const word = a.words[i]!;
        const other = b.words[j]!;
        const comparable = a.isFree(i) && b.isFree(j);
        const likeness = comparable ? this.judge.likeness(word, other, gradient) : 0;
        this.#likenesses[i * width + j] = likeness;
        if (likeness > 0) alike++;
      }
    }
    for (; alike > 0 && this.#open; alike--) {
      let best = 0;
      let bestCell = 0;
      for (let cell = 0; cell < a.words.length * width; cell++) {
        const likeness = this.#likenesses[cell]!;
        if (likeness <= best || !a.isFree(Math.floor(cell / width)) || !b.isFree(cell % width)) continue;
        best = likeness;
        bestCell = cell;
      }
      if (best === 0) return;
      this.#pairWords(Math.floor(bestCell / width), bestCell % width, best);
    }
  }

  /** The last alignment in plain lines. */
  describe(): string[] {
    const { a, b } = this;
    const shown = (side: Side<Kind>, partner: number, own = UNPAIRED) =>
      side.words.flatMap((word, at) =>
        side.partner[at] === partner || (own >= 0 && at === own) ? word.term.text : [],
      );
    const lines = a.words.flatMap((_, i) => {
      const j = a.partner[i]!;
      if (j === UNPAIRED || b.partner[j] !== i) return [];
      const [left, right] = [shown(a, j, i).join(" "), shown(b, i, j).join(" ")];
      const likeness = a.likeness[i]!;
      if (left === right) return `${left} is in both`;
      return likeness === 1
        ? `${left} is ${right} by an ER rule`
        : `${left} is like ${right} (${Math.round(100 * likeness)})`;
    });
    const alone = [...shown(a, UNPAIRED), ...shown(b, UNPAIRED)];
    return alone.length === 0 ? lines : [...lines, `in one value only: ${alone.join(", ")}`];
  }
}
