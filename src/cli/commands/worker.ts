import type { Command } from "commander";

const EXAMPLE = `
It takes the same DATABASE_URL (or DATA_DIR), REDIS_URL and PLUGINS as onefold serve.

Example:
  DATABASE_URL=postgres://db/onefold REDIS_URL=redis://queue onefold worker`;

export function register(program: Command): void {
  program
    .command("worker")
    .description("run a further matcher")
    .addHelpText("after", EXAMPLE)
    .action(async () => (await import("../run.ts")).work());
}
