import type { Command } from "commander";

/** The flags that say how to write CSV. */
export const addWriteFlags = (command: Command): Command =>
  command
    .option("--raw", "in CSV, do not put ' before cells that a spreadsheet would run as a formula")
    .option("--bom", "start CSV with a byte-order mark, so that Excel reads its accents");
