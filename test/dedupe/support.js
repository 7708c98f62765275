import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../src/package-path.ts";
import { flatDefinition, rule } from "../support/schemas.js";

/** Two records are one where their codes or their names agree. */
export const eitherDefinition = (settings = {}) =>
  flatDefinition(
    "either",
    { code: "MatchIdentifier", name: "MatchString" },
    {
      builtinMapset: false,
      Rules: ["code", "name"].map((name, order) => rule([name], { order, highScore: 95, lowScore: 60 })),
      ...settings,
    },
  );

/** A folder for one test file, and the command run in it. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "onefold-batch-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  return {
    path,
    write: (name, content) => {
      writeFileSync(path(name), typeof content === "string" ? content : JSON.stringify(content));
      return path(name);
    },
    read: (name) => readFileSync(path(name), "utf8"),
    onefold: (args, input) =>
      spawnSync(process.execPath, [packagePath("dist/cli/main.js"), ...args.split(" ")], {
        cwd: folder,
        input,
        encoding: "utf8",
      }),
  };
}
