import type { Command } from "commander";
import type { Job, Page, Undone } from "../../client/types.ts";
import { at } from "../../client/transport.ts";
import { askRemote, callRemote, type RemoteOptions, withRemoteOptions } from "../remote.ts";

async function list(options: RemoteOptions & { schema?: string; limit: string }): Promise<void> {
  const { schema, limit } = options;
  const { items } = await askRemote<Page<Job>>(options, { path: "/jobs", options: { schema, limit, files: true } });
  for (const { id, createdAt, status, interrupted, undoneBy, file, counts = {} } of items) {
    const state = undoneBy ? "undone" : interrupted ? "interrupted" : status;
    const counted = Object.entries<number>(counts).map(([name, count]) => `${count} ${name}`);
    console.log([id, createdAt, state, file, counted.join(", ")].join("\t"));
  }
}

async function writeRejected(job: string, options: RemoteOptions & { out: string; raw?: boolean }): Promise<void> {
  const { writeAtomically } = await import("../../sources/write.ts");
  const path = at`/jobs/${job}/rejected`;
  const reply = await callRemote(options, { path, options: { format: "csv", raw: options.raw } });
  try {
    await writeAtomically(options.out, reply.bytes());
  } finally {
    await reply.hangUp();
  }
}

async function undo(job: string, options: RemoteOptions & { keepLater?: boolean }): Promise<void> {
  const { restored, removed, kept } = await askRemote<Undone>(options, {
    method: "POST",
    path: at`/jobs/${job}/undo`,
    options: { keepLater: options.keepLater },
  });
  console.log(
    `The load is undone. Of its records: ${restored} restored, ${removed} removed, ${kept} left as they are.`,
  );
}

export function register(program: Command): void {
  const jobs = program.command("jobs").description("list a server's loads, fetch their refused rows, or undo one");
  withRemoteOptions(jobs.command("list", { isDefault: true }))
    .description("list the loads of files with their counts, the newest first")
    .option("--schema <name>", "the schema, where there are several")
    .option("--limit <count>", "how many", "20")
    .action(list);
  withRemoteOptions(jobs.command("rejected"))
    .description("write all rows that a load refused, as CSV")
    .argument("<job>", "the id that load printed")
    .option("--out <file>", "where to write; - is standard output", "-")
    .option("--raw", "leave a cell that a spreadsheet would run as it is")
    .action(writeRejected);
  withRemoteOptions(jobs.command("undo"))
    .description("take a load back, restoring records, groups and ids")
    .argument("<job>", "the id that load printed")
    .option("--keep-later", "leave the records that were changed since as they are")
    .action(undo);
  jobs.addHelpText("after", "\nExample:\n  onefold jobs list");
}
