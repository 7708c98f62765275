import fs from "node:fs";
import path from "node:path";
import { USUAL_ROLES } from "../../src/engine/classes/types.ts";
import { packagePath } from "../../src/package-path.ts";
import { blocksOf, run } from "../http/examples.js";
import { scratchFolder } from "../support/programs.js";
import { ONEFOLD } from "../support/server.js";

const page = fs.readFileSync(packagePath("docs/plugins.md"), "utf8");

test("the page on plug-ins gives what it shows", async () => {
  const cwd = scratchFolder();
  fs.mkdirSync(path.join(cwd, "node_modules"));
  fs.symlinkSync(packagePath("."), path.join(cwd, "node_modules/onefold"));
  for (const [, name, content] of page.matchAll(/Save this as `([^`]+)`:\n\n```\w+\n(.*?)^```/gms)) {
    fs.writeFileSync(path.join(cwd, name), content);
  }
  const blocks = blocksOf("plugins.md", "");
  const steps = blocks.flatMap(({ language, code }, at) => (language === "sh" ? [[code, blocks[at + 1].code]] : []));
  expect(steps).toHaveLength(3);
  for (const [code, shown] of steps) {
    const command = code.replace(/^node /, '"$NODE" ').replace("npx onefold", '"$NODE" "$ONEFOLD"');
    const env = { ...process.env, PLUGINS: "", NODE: process.execPath, ONEFOLD };
    expect((await run("sh", ["-ec", command], { cwd, env })).stdout).toBe(shown);
  }
});

test("it lists every role", () => {
  const listed = /The roles are (.*?)\./s.exec(page)[1].match(/(?<=`)\w+(?=`)/g);
  expect(listed).toEqual(USUAL_ROLES);
});
