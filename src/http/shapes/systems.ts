import { z } from "zod";
import { count } from "./common.ts";
import { inference } from "./explore.ts";
import { indexedFile } from "./records.ts";

const texts = z.array(z.string());

export const filePreview = z.object({
  columns: texts,
  rows: z.array(texts).describe("The first few."),
  warnings: texts,
  delimiter: z.string().optional(),
  sheet: z.string().optional(),
  sheets: texts.optional(),
  tables: z
    .array(z.object({ table: z.string(), system: z.string() }))
    .describe("The schema's tables that have the file's shape, with their own systems. The likeliest is first."),
});

const mapping = inference.pick({ rows: true, idColumn: true, sourceColumn: true }).extend({
  columns: z.array(
    inference.shape.columns.element.omit({ matchClass: true }).extend({ purposes: texts, golden: texts }),
  ),
  choices: z
    .object({ purposes: texts, golden: texts, classes: inference.shape.classes })
    .describe("What `map` and `golden` can give a column."),
});

export const addedSystem = z.object({
  schema: z.string(),
  table: z.string(),
  system: z.string(),
  made: z.enum(["schema", "table"]).nullable().describe("Null where a table took the file as it is."),
  notes: texts,
  mapping: mapping.optional().describe("Absent where nothing is made."),
  load: indexedFile.optional().describe("Absent in a dry run that would make something."),
  overlap: z
    .object({
      entities: count,
      others: z.array(z.object({ system: z.string(), entities: count })),
      estimated: z.boolean(),
    })
    .optional()
    .describe("With `wait`: the system's entities, and how many of them each other system has too."),
});
