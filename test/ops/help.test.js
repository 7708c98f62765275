import fs from "node:fs";
import { Command } from "commander";
import { addPluginOption } from "../../src/cli/plugins.ts";
import { packagePath } from "../../src/package-path.ts";

const files = fs.readdirSync(packagePath("src/cli/commands"));

test.each(files)("the help of %s has a description, and an example whose flags exist", async (file) => {
  let help = "";
  const program = new Command("onefold").exitOverride().configureOutput({ writeOut: (text) => (help += text) });
  (await import(`../../src/cli/commands/${file}`)).register(program);
  addPluginOption(program);
  const [command] = program.commands;
  await expect(program.parseAsync([command.name(), "--help"], { from: "user" })).rejects.toMatchObject({ exitCode: 0 });

  expect(command.description()).not.toBe("");
  const examples = help.split(/^Examples?:$/m)[1] ?? "";
  expect(examples).toContain(`onefold ${command.name()}`);
  const own = examples.match(new RegExp(`onefold ${command.name()}[^|&\\n]*`, "g")).join(" ");
  const flags = command.options.map((option) => option.long);
  expect((own.match(/--[a-z-]+/g) ?? []).filter((flag) => !flags.includes(flag))).toEqual([]);
});
