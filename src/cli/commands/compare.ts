import type { Command } from "commander";

interface Options {
  class: string;
  json?: boolean;
}

export function register(program: Command): void {
  program
    .command("compare")
    .description("score two values with one match class, and say why")
    .argument("<a>", "the first value")
    .argument("<b>", "the second value")
    .requiredOption("--class <name>", "the match class, such as MatchPersonName or just company")
    .option("--json", "print JSON")
    .addHelpText(
      "after",
      '\nExample:\n  onefold compare --class MatchCompanyName "Orvane Intl Ltd" "Orvane International"',
    )
    .action(async (a: string, b: string, options: Options) => {
      const { compareValues, findClass, showComparison } = await import("../../engine/classes/compare-values.ts");
      const { builtinMapset } = await import("../../schema/builtin-mapset.ts");
      const comparison = compareValues(findClass(options.class), [builtinMapset()], a, b);
      console.log(options.json ? JSON.stringify(comparison, undefined, 2) : showComparison(comparison));
    });
}
