// The flags and the output that infer and learn share.
import type { Command } from "commander";
import type { ReadOptions } from "../../sources/types.ts";
import type { Learned } from "../../learn/index.ts";
import { addReadFlags, gather, SOURCES } from "../read-flags.ts";

export interface LearningFlags extends Pick<
  ReadOptions,
  "format" | "encoding" | "delimiter" | "sheet" | "recordElement" | "query"
> {
  id?: string[];
  source?: string;
  out: string;
}

export const warn = (message: string): void => console.error(`warning: ${message}`);

export const addLearningFlags = (command: Command): Command =>
  addReadFlags(
    command
      .argument("<file...>", SOURCES)
      .option(
        "--id <column>",
        "the column that holds each row's key; given again, each file takes the first that it has",
        gather,
      )
      .option("--source <column>", "the column that holds each row's system (default: each file is one)")
      .option("--out <file>", "where the schema goes", "-"),
  );

export async function writeSchema({ definition, notes }: Learned, out: string): Promise<void> {
  const { writeAtomically } = await import("../../sources/write.ts");
  const { definitionText } = await import("../../learn/definition-text.ts");
  await writeAtomically(out, [definitionText(definition)]);
  for (const note of notes) console.error(note);
}
