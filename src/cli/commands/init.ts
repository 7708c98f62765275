import { constants, copyFileSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { packagePath } from "../../package-path.ts";
import { messageOf, Problem } from "../../problem.ts";

const STARTER_FILES = ["schemas/people.json", "examples/people.csv"];

const NEXT_STEPS = `
In that folder, find the sample's duplicates:
  onefold dedupe examples/people.csv --schema schemas/people.json
Or start the service, and load the sample from a second terminal:
  onefold serve
  onefold load examples/people.csv --schema people`;

function copyUnlessPresent(source: string, target: string): "created" | "kept" {
  try {
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(source, target, constants.COPYFILE_EXCL);
    return "created";
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EEXIST" && syscall === "copyfile") return "kept";
    throw new Problem(422, `cannot create ${target}: ${messageOf(error)}`);
  }
}

export function register(program: Command): void {
  program
    .command("init")
    .description("start a folder with a sample schema and records; files that exist are kept")
    .argument("[dir]", "the folder, made if need be", ".")
    .addHelpText("after", "\nExample:\n  onefold init customers")
    .action((dir: string) => {
      for (const file of STARTER_FILES) {
        const target = join(dir, file);
        console.log(`${copyUnlessPresent(packagePath(file), target)} ${target}`);
      }
      console.error(NEXT_STEPS);
    });
}
