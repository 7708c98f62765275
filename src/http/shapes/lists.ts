import { z } from "zod";
import { count, fields } from "./common.ts";
import { match, standing } from "./records.ts";

const cells = z.array(z.string());

export const matchedList = z
  .object({
    columns: cells.describe("The file's header."),
    mapping: z.object({
      table: z.string(),
      columns: z.array(z.object({ column: z.string(), to: cells.describe("The table's columns that it fills.") })),
      choices: cells.describe("The table's columns that are compared."),
    }),
    note: z.string().describe("The mapping in words."),
    results: z.array(
      standing.extend({
        line: count,
        cells,
        matches: z.array(match).describe("The best record of each entity that matches, the surest first."),
      }),
    ),
    warnings: cells,
  })
  .meta({ id: "MatchedList" });

const hit = z.object({ key: z.string(), score: z.number(), entityId: z.string().nullish(), record: fields });

export const settledList = z
  .object({ columns: cells, results: z.array(standing.extend({ cells, matches: z.array(hit) })) })
  .refine(({ columns, results }) => results.every((row) => row.cells.length === columns.length), {
    error: "each row must have a cell for each column",
  })
  .meta({ id: "SettledList" });
