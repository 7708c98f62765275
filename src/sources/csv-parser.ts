import { MAX_COLUMNS, MAX_ROW_CHARACTERS, rowTooLong, tooManyColumns } from "./limits.ts";
import { rowPacker } from "./packed-rows.ts";
import type { RowBatch, Warn } from "./types.ts";
import { countLineEnds, detach } from "./values.ts";

/** From the warning about lines that may be rows of their own. */
export const JOINED_BY_QUOTES = "were read as one row, since quotes join them";

const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;

/** How scanning a row ended. `unfinished` asks for more text. */
type Outcome = "clean" | "stray quote" | "unclosed quote" | "unfinished";

/**
 * Splits text into rows by RFC 4180, with any line end, leaving out empty lines.
 * A quote that is never properly closed costs only its own line: it is rejected, and reading goes on with the next.
 */
export class CsvParser {
  /** The lengths that a whole row may have, once known. They tell a cell of several lines from a stray quote. */
  widths: number[] = [];
  private readonly code: number;
  private text = "";
  private at = 0;
  private last = false;
  private cells: string[] = [];
  private spansLines = false;
  private pack: ReturnType<typeof rowPacker>;

  constructor(
    private readonly delimiter: string,
    private readonly warn: Warn,
    private line = 1,
  ) {
    this.code = delimiter.charCodeAt(0);
  }

  /** From now on, ordinary rows under this header come packed. */
  packUnder(header: readonly string[]): void {
    this.pack = rowPacker(this.delimiter, header);
  }

  /** The rows that `chunk` completes. */
  push(chunk: string, last = false): RowBatch {
    // `join` gives a flat string, which is scanned faster than the rope that `+` gives.
    this.text = [this.text.slice(this.at), chunk].join("");
    this.at = 0;
    this.last = last;
    const batch: RowBatch = { rows: [], lines: [], rejected: [] };
    // In a longer text a row might pass the limit.
    const taken = this.text.length <= MAX_ROW_CHARACTERS ? this.pack?.(this.text, this.line) : undefined;
    if (taken) {
      batch.packed = taken.packed;
      this.line += taken.packed.count;
      this.text = taken.rest;
    }
    while (this.at < this.text.length && this.readRow(batch));
    return batch;
  }

  private readRow(batch: RowBatch): boolean {
    const start = this.at;
    const first = this.text.charCodeAt(start);
    if (first === LF || first === CR) return this.skipEmptyLine();
    let outcome = this.scanRow();
    const tooLong = (outcome === "unfinished" ? this.text.length : this.at) - start > MAX_ROW_CHARACTERS;
    if (outcome === "unfinished" && !tooLong) {
      this.at = start;
      return false;
    }
    let lineEnds = 1;
    if (this.spansLines && outcome === "clean") {
      const lines = this.text.slice(start, this.at).split(/\r\n?|\n/);
      if (lines.at(-1) === "") lines.pop();
      lineEnds = lines.length;
      if (this.swallowsRows(lines)) outcome = "unclosed quote";
    } else if (this.spansLines && outcome === "stray quote") {
      lineEnds = countLineEnds(this.text.slice(start, this.at));
      if (!this.widths.includes(this.cells.length)) outcome = "unclosed quote";
    }
    if (outcome === "unclosed quote" || tooLong) return this.rejectLine(batch, start, tooLong);
    if (outcome === "stray quote") this.warn(`line ${this.line}: a stray quote was kept as text`);
    batch.rows.push(this.cells);
    batch.lines.push(this.line);
    this.line += lineEnds;
    return true;
  }

  private skipEmptyLine(): boolean {
    if (!this.passLineEnd(this.at)) return false;
    this.line++;
    return true;
  }

  /** Two stray quotes can enclose whole rows and still be well-formed. The lines then look like rows themselves. */
  private swallowsRows(lines: string[]): boolean {
    const { widths, delimiter } = this;
    const isWhole = (line: string): boolean => widths.includes(line.split(delimiter).length);
    if (widths.length === 0) return false;
    if (!widths.includes(this.cells.length)) return lines.slice(1).some(isWhole);
    if (this.cells.length === 1 || !lines.every((line) => line === "" || isWhole(line))) return false;
    const enclosed = this.cells.filter((cell) => /[\r\n]/.test(cell)).join("");
    const parts = enclosed.split(delimiter).slice(1);
    const likeProse = parts.filter((part) => part.startsWith(" ")).length * 2 > parts.length;
    if (parts.length >= 4 && !likeProse) return true;
    const range = `lines ${this.line} to ${this.line + lines.length - 1}`;
    this.warn(`${range} ${JOINED_BY_QUOTES}; if they are separate rows, remove the quotes`);
    return false;
  }

  private rejectLine(batch: RowBatch, start: number, tooLong: boolean): boolean {
    const { text } = this;
    let end = start;
    while (end < text.length && text.charCodeAt(end) !== LF && text.charCodeAt(end) !== CR) end++;
    if (end - start >= MAX_ROW_CHARACTERS) throw rowTooLong(this.line);
    this.at = start;
    if (!this.passLineEnd(end)) return false;
    const limit = tooLong ? ` within the limit of ${MAX_ROW_CHARACTERS} characters` : "";
    batch.rejected.push({
      line: this.line++,
      detail: `a quote opens a cell and is not closed${limit}; remove it, or quote the cell and double the quotes in it`,
      cells: detach(text.slice(start, end)).split(this.delimiter, MAX_COLUMNS),
    });
    return true;
  }

  /** Moves past the line end at `end`, unless more text is needed to see all of it. */
  private passLineEnd(end: number): boolean {
    const { text } = this;
    const isReturn = end < text.length && text.charCodeAt(end) === CR;
    if (!this.last && end + (isReturn ? 1 : 0) >= text.length) return false;
    this.at = end + (isReturn && text.charCodeAt(end + 1) === LF ? 2 : 1);
    return true;
  }

  private scanRow(): Outcome {
    const { text, code } = this;
    const length = text.length;
    const cells: string[] = (this.cells = []);
    let outcome: Outcome = "clean";
    let start = this.at;
    let at = start;
    let quotedCell: string | undefined;
    this.spansLines = false;
    for (; ; at++) {
      const char = at < length ? text.charCodeAt(at) : LF;
      if (char === code || char === LF || char === CR) {
        cells.push(detach(quotedCell ?? text.slice(start, at)));
        if (char !== code) return this.passLineEnd(at) ? outcome : "unfinished";
        if (cells.length > MAX_COLUMNS) throw tooManyColumns(this.line);
        start = at + 1;
        quotedCell = undefined;
      } else if (char === QUOTE) {
        if (this.skipSpaces(start) !== at) {
          outcome = "stray quote";
          continue;
        }
        const close = this.closingQuote(at);
        if (close < 0) return this.last ? "unclosed quote" : "unfinished";
        const inner = text.slice(at + 1, close);
        const hasLineEnd = inner.includes("\n") || inner.includes("\r");
        at = this.skipSpaces(close + 1) - 1;
        const next = at + 1 < length ? text.charCodeAt(at + 1) : LF;
        if (next === code || next === LF || next === CR) quotedCell = inner.replaceAll('""', '"');
        else if (hasLineEnd) return "unclosed quote";
        else outcome = "stray quote";
        this.spansLines ||= hasLineEnd;
      }
    }
  }

  private skipSpaces(from: number): number {
    let at = from;
    while (this.code !== SPACE && at < this.text.length && this.text.charCodeAt(at) === SPACE) at++;
    return at;
  }

  private closingQuote(open: number): number {
    let at = this.text.indexOf('"', open + 1);
    while (at >= 0 && this.text.charCodeAt(at + 1) === QUOTE) at = this.text.indexOf('"', at + 2);
    return at;
  }
}
