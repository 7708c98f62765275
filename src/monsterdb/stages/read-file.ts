import { z } from "zod";
import { bytesOf, inBlocks } from "../../sources/bytes.ts";
import { decodeStream } from "../../sources/encoding.ts";
import { readRecords } from "../../sources/read.ts";
import { FORMATS, type Warn } from "../../sources/types.ts";
import { define, optionsOr, path } from "../definition.ts";
import { placeOfFile } from "../files.ts";
import { invalid } from "../mistakes.ts";

/** The CSV reader knows only `"`. So another quote changes places with it in the text, and again in what was read. */
const swapping = (quote: string) => (text: string) =>
  text.replace(/["'`|~^]/g, (each) => (each === quote ? '"' : each === '"' ? quote : each));

async function* withSwapped(place: string, charset: string | undefined, swap: (text: string) => string, warn: Warn) {
  for await (const text of decodeStream(inBlocks(bytesOf(place)), charset, warn)) yield Buffer.from(swap(text));
}

export const readFile = define(
  {
    usage: "readFile({filename, type?, delimiter?, charset?, quote?, sheet?})",
    does: "starts from the records of a file in FILES_DIR",
    role: "admin",
    takes: z.tuple([
      optionsOr("filename", {
        filename: path,
        type: z.string().toLowerCase().pipe(z.enum(FORMATS)).optional(),
        delimiter: z.string().optional(),
        charset: z.string().optional(),
        quote: z.enum(['"', "'", "`", "|", "~", "^"]).optional(),
        sheet: z.string().optional(),
      }),
    ]),
  },
  ([{ filename, type, delimiter, charset, quote = '"', sheet }], { run }) => ({
    async *source() {
      const place = await placeOfFile(run, filename);
      const swap = quote === '"' ? undefined : swapping(quote);
      const reading = { name: filename, format: type, delimiter, sheet, encoding: charset, onWarning: run.warn };
      const batches = swap
        ? readRecords(withSwapped(place, charset, swap, run.warn), { ...reading, format: "csv", encoding: "utf-8" })
        : readRecords(place, reading);
      for await (const { records, rejected } of batches) {
        const [bad] = rejected;
        for (const { line, record } of records) {
          if (bad && line > bad.line) break;
          await run.pace();
          yield swap
            ? Object.fromEntries(Object.entries(record).map(([key, cell]) => [swap(key), swap(String(cell))]))
            : record;
        }
        if (bad) throw invalid(`${filename}, line ${bad.line}: ${bad.detail}`);
      }
    },
  }),
);
