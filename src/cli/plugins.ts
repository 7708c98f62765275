import type { Command } from "commander";

/** The commands that read a schema or score values themselves. The others leave that to a server. */
const USE_CLASSES = [
  "classes",
  "compare",
  "dedupe",
  "evaluate",
  "infer",
  "learn",
  "match",
  "serve",
  "validate",
  "worker",
];

/** Gives each such command `--plugin`, and loads those modules and the ones of PLUGINS before it runs. */
export function addPluginOption(program: Command): void {
  for (const command of program.commands.filter((each) => USE_CLASSES.includes(each.name()))) {
    command
      .option(
        "--plugin <module>",
        "a module that adds match classes, beside those of PLUGINS; may be repeated",
        (name: string, earlier?: string[]) => [...(earlier ?? []), name],
      )
      .hook("preAction", async () => {
        const listed = (process.env.PLUGINS ?? "").split(",").flatMap((name) => name.trim() || []);
        const names = [...listed, ...(command.opts<{ plugin?: string[] }>().plugin ?? [])];
        if (names.length === 0) return;
        const { loadPlugins } = await import("../plugins.ts");
        const { installClasses } = await import("../engine/classes/registry.ts");
        installClasses(await loadPlugins(names));
      });
  }
}
