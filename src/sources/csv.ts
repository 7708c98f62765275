import { Problem } from "../problem.ts";
import { CsvParser } from "./csv-parser.ts";
import { tableOfGrid } from "./grid.ts";
import { commonest, findHeader, knownNameCounts } from "./header.ts";
import type { Reading, RowBatch, Table } from "./types.ts";
import { isBlank, quoted } from "./values.ts";

/** In a tie the earlier wins, since it is rarer inside a value. */
const DELIMITERS = ["\t", ";", "|", ","];
const DELIMITER_NAMES = new Map([
  ["tab", "\t"],
  ["\\t", "\t"],
  ["comma", ","],
  ["semicolon", ";"],
  ["pipe", "|"],
  ["space", " "],
]);
const SEP_LINE = /^"?sep=([^\r\n])"?[,;\t ]*(?:\r\n?|\n)/i;
const SAMPLE_ROWS = 200;

function checkedDelimiter(given: string): string {
  const delimiter = DELIMITER_NAMES.get(given.toLowerCase()) ?? given;
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new Problem(400, `the delimiter must be one character or "tab", and no quote: got ${quoted(given)}`);
}

function sampleRows(head: string, delimiter: string): string[][] {
  const { rows } = new CsvParser(delimiter, () => {}).push(head, true);
  return rows.filter((row) => !row.every(isBlank)).slice(0, SAMPLE_ROWS);
}

/** How well a delimiter cuts the sample into rows of one length, under a header of that length. */
function fitOf(rows: string[][], columns: string[] | undefined): number {
  const width = commonest(rows.map((row) => row.length).filter((length) => length > 1));
  const first = rows[0]?.length ?? 0;
  const share = rows.filter((row) => row.length === width).length / rows.length;
  if (width === 0 || (first === 1 && share < 0.3)) return 0;
  const fromTheTop = first === width && (rows[1]?.length ?? width) === width ? 0.25 : 0;
  const named = Math.max(...knownNameCounts(rows, columns)) > 1 ? 1 : 0;
  const cutsQuotes = rows.filter((row) => row.some((cell) => /^"|"$/.test(cell))).length / rows.length;
  return share + fromTheTop + named + Math.min(width, 10) / 100 - cutsQuotes / 4;
}

function guessDelimiter(head: string, columns: string[] | undefined): string {
  let best = { delimiter: ",", fit: 0 };
  for (const delimiter of DELIMITERS.filter((candidate) => head.includes(candidate))) {
    try {
      const fit = fitOf(sampleRows(head, delimiter), columns);
      if (fit > best.fit) best = { delimiter, fit };
    } catch (error) {
      // Too many columns: this is not the delimiter, or the reading proper will say so.
      if (!(error instanceof Problem)) throw error;
    }
  }
  return best.delimiter;
}

/** Reads delimited text. `head` is the start of `text`. */
export function readCsv(text: AsyncIterable<string>, head: string, reading: Reading): Promise<Table> {
  const [sepLine = "", stated] = SEP_LINE.exec(head) ?? [];
  const body = head.slice(sepLine.length);
  const delimiter = checkedDelimiter(reading.delimiter || (stated ?? guessDelimiter(body, reading.columns)));
  reading.onChosen?.({ delimiter });
  const parser = new CsvParser(delimiter, reading.warn, sepLine ? 2 : 1);
  const sample = sampleRows(body, delimiter);
  const table = sample.slice(findHeader(sample, reading.columns));
  parser.widths = [table[0]?.length ?? 0, commonest(table.map((row) => row.length))];

  async function* rows(): AsyncGenerator<RowBatch> {
    let skipped = sepLine.length;
    for await (const chunk of text) {
      yield parser.push(chunk.slice(skipped));
      skipped = Math.max(0, skipped - chunk.length);
    }
    yield parser.push("", true);
  }
  return tableOfGrid(rows(), false, reading, reading.packs ? (header) => parser.packUnder(header) : undefined);
}
