import { execFile } from "node:child_process";
import fs from "node:fs";
import { promisify } from "node:util";
import { packagePath } from "../../src/package-path.ts";

export const run = promisify(execFile);

export const PEOPLE = JSON.parse(fs.readFileSync(packagePath("schemas/people.json"), "utf8"));
export const PEOPLE_CSV = fs.readFileSync(packagePath("examples/people.csv"), "utf8");

/** A page's fenced blocks, with the test's server in place of the default one. */
export function blocksOf(page, url) {
  const text = fs.readFileSync(packagePath(`docs/${page}`), "utf8").replaceAll("http://127.0.0.1:8080", url);
  return Array.from(text.matchAll(/^```(\w+)\n(.*?)^```/gms), ([, language, code]) => ({ language, code }));
}

/** Runs each of a page's curl commands. The JSON shown after one must be part of its reply. */
export async function runCurlExamples(page, url) {
  const blocks = blocksOf(page, url);
  const examples = blocks.flatMap(({ code }, at) => (code.startsWith("curl ") ? [[code, blocks[at + 1]]] : []));
  for (const [command, shown] of examples) {
    const { stdout } = await run("sh", ["-c", command.replace("curl ", "curl --noproxy '*' ")], {
      cwd: packagePath("."),
    });
    expect(shown.language).toBe("json");
    expect(JSON.parse(stdout)).toMatchObject(JSON.parse(shown.code));
  }
  return examples.length;
}
