import { isPlaceholder } from "../../engine/classes/placeholder.ts";
import { fold } from "../../engine/text/fold.ts";
import { joinLetters, words } from "../../engine/text/tokens.ts";
import { Header, plain, type Meaning } from "./vocabulary.ts";

const LONGEST_READ = 400;
const ROWS_TO_COMPARE = 500;
/** Columns are exclusive where no more than this share of the rarer one's rows have both. */
const MOST_OVERLAP = 0.1;

/** What a sample shows of one column. */
export class ColumnSample {
  /** A cell for each sampled row, in upper case; "" where it is missing. */
  readonly cells: string[];
  readonly wordsOfCells: string[][];
  /** The cells that are not missing. */
  readonly values: string[];
  readonly distinct: number;
  readonly meanWords: number;

  /** A cell is undefined where its row has no such field at all. */
  constructor(
    readonly name: string,
    readonly written: (string | undefined)[],
    readonly header = new Header(name),
  ) {
    const short = written.map((cell = "") => cell.slice(0, LONGEST_READ).trim());
    const folded = short.map(fold).map((cell) => (isPlaceholder(cell) ? "" : cell));
    this.cells = short.map(
      (cell, row) => folded[row] && (/^[ -~]*$/.test(cell) ? folded[row] : plain(cell)),
    ) as string[];
    this.wordsOfCells = folded.map((cell) => joinLetters(words(cell)));
    this.values = this.cells.filter(Boolean);
    this.distinct = new Set(this.values).size;
    this.meanWords = this.wordsOfCells.reduce((sum, { length }) => sum + length, 0) / (this.values.length || 1);
  }

  get filled(): number {
    return this.values.length / (this.cells.length || 1);
  }

  get variety(): number {
    return this.distinct / (this.values.length || 1);
  }

  /** Whether its header says nothing that is known. */
  get isUnnamed(): boolean {
    return this.header.meanings.size === 0;
  }

  /** Whether the header has any of the meanings. */
  says(...meanings: Meaning[]): boolean {
    return meanings.some((meaning) => this.header.meanings.has(meaning));
  }

  /** The share of values that pass. */
  share(test: RegExp | ((value: string) => boolean)): number {
    const passes = test instanceof RegExp ? (value: string) => test.test(value) : test;
    return this.values.filter(passes).length / (this.values.length || 1);
  }

  /** The share of values whose words pass. */
  shareOfWords(test: (words: string[]) => boolean): number {
    return this.wordsOfCells.filter((cell) => cell.length > 0 && test(cell)).length / (this.values.length || 1);
  }

  /** The share of values with a word of the list. */
  shareWith(list: ReadonlySet<string>): number {
    return this.shareOfWords((cell) => cell.some((word) => list.has(word)));
  }

  shareBetween(low: number, high: number): number {
    return this.share((value) => /^\d+(\.0)?$/.test(value) && +value >= low && +value <= high);
  }
}

/** The share of the part's words that the whole repeats, or begins a word with, in rows that have both. */
export function repeatedShare(part: ColumnSample, wholes: ColumnSample[]): number {
  let [repeated, all] = [0, 0];
  part.wordsOfCells.slice(0, ROWS_TO_COMPARE).forEach((cell, row) => {
    const others = wholes.flatMap((whole) => whole.wordsOfCells[row]!);
    if (others.length === 0 || cell.length === 0) return;
    const found = cell.filter((word) =>
      others.some((other) => other === word || (word.length > 3 && other.startsWith(word))),
    );
    repeated += found.length / cell.length;
    all++;
  });
  return all === 0 ? 0 : repeated / all;
}

const rowsWith = (columns: ColumnSample[]): boolean[] =>
  columns[0]!.cells.map((_, row) => columns.some(({ cells }) => cells[row]));

/** Of the rows that have any of `a`, the share that have none of `b`. */
export function shareWithout(a: ColumnSample[], b: ColumnSample[]): number {
  const [inA, inB] = [rowsWith(a), rowsWith(b)];
  return inA.filter((has, row) => has && !inB[row]).length / (inA.filter(Boolean).length || 1);
}

/** Whether hardly any row has both, as where two files name one thing differently. */
export const areExclusive = (a: ColumnSample[], b: ColumnSample[]): boolean =>
  Math.min(shareWithout(a, b), shareWithout(b, a)) >= 1 - MOST_OVERLAP;

/** Whether no row has both fields, even empty. */
export const areOfOtherFiles = (a: ColumnSample[], b: ColumnSample[]): boolean =>
  a[0]!.written.every((_, row) => [a, b].some((side) => side.every(({ written }) => written[row] === undefined)));

/** The share of the smaller vocabulary that the other side uses too. */
export function sharedVocabulary(a: ColumnSample[], b: ColumnSample[]): number {
  const [left, right] = [a, b].map((side) => new Set(side.flatMap(({ wordsOfCells }) => wordsOfCells.flat())));
  return [...left!].filter((word) => right!.has(word)).length / (Math.min(left!.size, right!.size) || 1);
}
