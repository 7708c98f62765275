import { z } from "zod";
import { stringifyJson } from "../../sources/json.ts";
import { csvLine, flatten, writeAtomically } from "../../sources/write.ts";
import { define, optionsOr, path } from "../definition.ts";
import { placeOfFile } from "../files.ts";
import type { Run } from "../run.ts";
import { afterReading } from "../spill.ts";
import type { Stream } from "../streams.ts";

async function* asJson(input: Stream) {
  let before = "[\n";
  for await (const each of input) {
    yield before + stringifyJson(each);
    before = ",\n";
  }
  yield before === ",\n" ? "\n]\n" : "[]\n";
}

async function* asLines(input: Stream) {
  for await (const each of input) yield `${stringifyJson(each)}\n`;
}

/** The header names every field, so all rows are read before the first is written. */
function writeCsv(run: Run, place: string, input: Stream, raw: boolean | undefined): Promise<void> {
  const names = new Set<string>();
  async function* rows() {
    for await (const each of input) {
      const cells = Object.entries(flatten(each));
      for (const [name] of cells) names.add(name);
      yield cells;
    }
  }
  async function* lines(all: AsyncIterable<[string, string][]>) {
    const header = [...names];
    if (header.length > 0) yield csvLine(header, { raw });
    for await (const cells of all) {
      const byName = new Map(cells);
      yield csvLine(
        header.map((name) => byName.get(name) ?? ""),
        { raw },
      );
    }
  }
  return afterReading(run, rows(), (all) => writeAtomically(place, lines(all)));
}

export const writeFile = define(
  {
    usage: "writeFile(filename) or writeFile({filename, type?, raw?})",
    does: "writes the documents to a file in FILES_DIR, whole or not at all",
    role: "admin",
    takes: z.tuple([
      optionsOr("filename", {
        filename: path,
        type: z.enum(["json", "ndjson", "csv"]).optional(),
        raw: z.boolean().optional(),
      }),
    ]),
  },
  ([{ filename, type, raw }], { run }) => ({
    async sink(input) {
      const place = await placeOfFile(run, filename);
      const format =
        type ?? (/\.csv$/i.test(filename) ? "csv" : /\.(ndjson|jsonl)$/i.test(filename) ? "ndjson" : "json");
      if (format === "csv") await writeCsv(run, place, input, raw);
      else await writeAtomically(place, format === "json" ? asJson(input) : asLines(input));
    },
  }),
);
