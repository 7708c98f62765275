#!/usr/bin/env node
import { readdirSync, readFileSync } from "node:fs";
import { inspect } from "node:util";
import { Command, CommanderError } from "commander";
import { packagePath } from "../package-path.ts";
import { messageOf } from "../problem.ts";
import { withoutPasswords } from "../sources/names.ts";
import { addPluginOption } from "./plugins.ts";

const FAILED = 1;
const WRONG_USAGE = 2;

const { version, description } = JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as {
  version: string;
  description: string;
};
const safe = (message: string): string => withoutPasswords(message, process.argv);
const program = new Command("onefold")
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ outputError: (message, write) => write(safe(message)) });

// A command's file loads its heavy parts inside its action, so that every command starts quickly.
const commands = new URL("commands/", import.meta.url);
for (const file of readdirSync(commands).filter((name) => name.endsWith(".js"))) {
  const { register } = (await import(new URL(file, commands).href)) as { register: (program: Command) => void };
  register(program);
}
addPluginOption(program);

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") console.error(`onefold: cannot write the output: ${error.message}`);
  process.exit(error.code === "EPIPE" ? 0 : FAILED);
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_USAGE;
  } else {
    console.error(`onefold: ${safe(messageOf(error))}`);
    if (process.env.ONEFOLD_DEBUG) console.error(safe(inspect(error)));
    process.exitCode = FAILED;
  }
}
