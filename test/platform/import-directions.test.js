import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../../src/package-path.ts";
import { scratchFolder } from "../support/programs.js";

const ALLOWED = {
  "engine/a.ts": 'export { a } from "./text/fold.ts";',
  "engine/text/b.ts": 'export { Problem } from "../../problem.ts";',
  "store/deep/c.ts": 'export type { T } from "../../engine/types.ts"; export { Pool } from "pg";',
  "monsterdb/stages/d.ts": 'export { d } from "../http/a-folder-of-its-own.ts";',
};
const FORBIDDEN = {
  "engine/text/e.ts": 'export * from "../index.ts";',
  "store/deep/f.ts": 'export { f } from "../../engine/index.ts";',
  "service/g.ts": 'import "pg-copy-streams";',
  "monsterdb/classifiers/h.ts": 'await import("../../sources/json.ts");',
  "client/i.ts": 'export { i } from "../sources/csv.ts";',
  "unlisted/j.ts": 'export { j } from "../engine/text/fold.ts";',
};

test("the linter reports just the imports that point the wrong way", () => {
  const project = scratchFolder();
  for (const name of [".oxlintrc.json", "package.json", "scripts"]) {
    fs.cpSync(packagePath(name), path.join(project, name), { recursive: true });
  }
  for (const [name, code] of Object.entries({ ...ALLOWED, ...FORBIDDEN })) {
    fs.mkdirSync(path.dirname(path.join(project, "src", name)), { recursive: true });
    fs.writeFileSync(path.join(project, "src", name), code);
  }
  const oxlint = packagePath("node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [oxlint, "--format=json", "src"], { cwd: project, encoding: "utf8" });
  const reported = JSON.parse(stdout).diagnostics.filter(({ code }) => code.includes("import-directions"));
  expect(reported.map(({ filename }) => path.relative("src", filename)).sort()).toEqual(Object.keys(FORBIDDEN).sort());
});
