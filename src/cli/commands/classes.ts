import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("classes")
    .description("list the match classes, those of plug-ins too")
    .option("--json-schema", "print the JSON Schema of schema files that use them, for an editor")
    .addHelpText("after", "\nExample:\n  onefold classes --plugin ./iban.mjs")
    .action(async (options: { jsonSchema?: boolean }) => {
      const classes = (await import("../../engine/classes/registry.ts")).installedClasses();
      if (options.jsonSchema) {
        const { jsonSchemaFor } = await import("../../schema/shape.ts");
        return console.log(JSON.stringify(jsonSchemaFor(classes), undefined, 2));
      }
      const width = Math.max(...[...classes.keys()].map((name) => name.length));
      for (const [name, { compares, plugin }] of classes) {
        console.log(`${name.padEnd(width)}  ${compares}${plugin ? ` (${plugin.name})` : ""}`);
      }
    });
}
