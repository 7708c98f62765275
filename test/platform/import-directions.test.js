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
  "service/k.ts": 'export type { K } from "../dedupe/write.ts";',
  "learn/l.ts": 'export { l } from "../dedupe/dedupe.ts";',
  "unlisted/j.ts": 'export { j } from "../engine/text/fold.ts";',
};
const CIRCLE = {
  "resolve/m.ts": 'export { n } from "./n.ts"; export type M = 1;',
  "resolve/n.ts": 'import type { M } from "./m.ts"; export const n: M = 1;',
};

test("the linter reports just the imports that point the wrong way or close a circle", () => {
  const project = scratchFolder();
  for (const name of [".oxlintrc.json", "package.json", "scripts"]) {
    fs.cpSync(packagePath(name), path.join(project, name), { recursive: true });
  }
  for (const [name, code] of Object.entries({ ...ALLOWED, ...FORBIDDEN, ...CIRCLE })) {
    fs.mkdirSync(path.dirname(path.join(project, "src", name)), { recursive: true });
    fs.writeFileSync(path.join(project, "src", name), code);
  }
  const oxlint = packagePath("node_modules/oxlint/bin/oxlint");
  const { stdout } = spawnSync(process.execPath, [oxlint, "--format=json", "src"], { cwd: project, encoding: "utf8" });
  const reportedBy = (rule) =>
    JSON.parse(stdout)
      .diagnostics.filter(({ code }) => code.includes(rule))
      .map(({ filename }) => path.relative("src", filename))
      .sort();
  expect(reportedBy("import-directions")).toEqual(Object.keys(FORBIDDEN).sort());
  expect(reportedBy("no-cycle")).toEqual(Object.keys(CIRCLE));
});
