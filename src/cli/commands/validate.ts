import type { Command } from "commander";
import { Problem } from "../../problem.ts";

export function register(program: Command): void {
  program
    .command("validate")
    .description("check schema and mapset files, and print every error with its line and cause")
    .argument("<file...>", "a schema, a mapset file, or a folder of them")
    .option("--strict", "fail on warnings too")
    .addHelpText("after", "\nExample:\n  onefold validate schemas/people.json schemas/mapset.custom")
    .action(async (paths: string[], { strict }: { strict?: boolean }) => {
      const { validatePath } = await import("../../schema/validate-files.ts");
      let [files, failed] = [0, 0];
      for (const path of paths) {
        for (const { errors, warnings, summary } of await validatePath(path)) {
          for (const warning of warnings) console.error(warning);
          console.log(summary ?? errors.join("\n"));
          files += 1;
          if (errors.length > 0 || (strict && warnings.length > 0)) failed += 1;
        }
      }
      if (failed > 0) throw new Problem(422, `${failed} of ${files} ${files === 1 ? "file" : "files"} did not pass`);
    });
}
