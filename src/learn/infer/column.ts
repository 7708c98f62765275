import { isPlaceholder } from "../../engine/classes/placeholder.ts";
import { fold } from "../../engine/text/fold.ts";
import { joinLetters, words } from "../../engine/text/tokens.ts";
import { HEADERS } from "./vocabulary.ts";

const LONGEST_READ = 400;

/** What a sample shows of one column. */
export class ColumnSample {
  /** A cell for each sampled row, folded; "" where it is missing. */
  readonly cells: string[];
  readonly wordsOfCells: string[][];
  /** The cells that are not missing. */
  readonly values: string[];
  readonly distinct: number;
  readonly meanWords: number;
  private readonly header: string;

  constructor(
    readonly name: string,
    cells: string[],
  ) {
    this.cells = cells
      .map((cell) => fold(cell.slice(0, LONGEST_READ)))
      .map((cell) => (isPlaceholder(cell) ? "" : cell));
    this.wordsOfCells = this.cells.map((cell) => joinLetters(words(cell)));
    this.values = this.cells.filter(Boolean);
    this.distinct = new Set(this.values).size;
    this.meanWords = this.wordsOfCells.reduce((sum, { length }) => sum + length, 0) / (this.values.length || 1);
    this.header = words(fold(name.replaceAll(/(?<=[a-z])(?=[A-Z\d])/g, " ")))
      .join(" ")
      .toLowerCase();
  }

  get filled(): number {
    return this.values.length / (this.cells.length || 1);
  }

  get variety(): number {
    return this.distinct / (this.values.length || 1);
  }

  headerSays(what: keyof typeof HEADERS): boolean {
    return HEADERS[what].test(this.header);
  }

  /** The share of values that pass. */
  share(test: RegExp | ((value: string) => boolean)): number {
    const passes = test instanceof RegExp ? (value: string) => test.test(value) : test;
    return this.values.filter(passes).length / (this.values.length || 1);
  }

  /** The share of values with a word of the list. */
  shareWith(list: ReadonlySet<string>): number {
    return this.wordsOfCells.filter((cell) => cell.some((word) => list.has(word))).length / (this.values.length || 1);
  }

  shareBetween(low: number, high: number): number {
    return this.share((value) => /^\d+(\.0)?$/.test(value) && +value >= low && +value <= high);
  }
}

/** The share of the part's words that the whole repeats, or begins a word with, in rows that have both. */
export function repeatedShare(part: ColumnSample, wholes: ColumnSample[]): number {
  let [repeated, all] = [0, 0];
  part.wordsOfCells.slice(0, 500).forEach((cell, row) => {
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

/** Whether hardly any row has both, as where two files name one thing differently. */
export function areExclusive(a: ColumnSample[], b: ColumnSample[]): boolean {
  const rowsOf = (columns: ColumnSample[]) =>
    columns[0]!.cells.map((_, row) => columns.some(({ cells }) => cells[row]));
  const [inA, inB] = [rowsOf(a), rowsOf(b)];
  const both = inA.filter((has, row) => has && inB[row]).length;
  return both <= 0.1 * Math.min(inA.filter(Boolean).length, inB.filter(Boolean).length);
}

/** The share of the smaller vocabulary that the other column uses too. */
export function sharedVocabulary(a: ColumnSample, b: ColumnSample): number {
  const [left, right] = [new Set(a.wordsOfCells.flat()), new Set(b.wordsOfCells.flat())];
  return [...left].filter((word) => right.has(word)).length / (Math.min(left.size, right.size) || 1);
}
