import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../../src/package-path.ts";
import { blocksOf, PEOPLE, run } from "../http/examples.js";
import { describeWith, scratchFolder } from "../support/programs.js";
import { ONEFOLD, TestServer } from "../support/server.js";

const CHECKS = {
  json: (output, shown) => expect(JSON.parse(output)).toMatchObject(JSON.parse(shown)),
  text: (output, shown) => expect(output.replace(/\(job [\da-f-]+\)/g, "(job …)")).toBe(shown),
};

/** Runs a page's commands in order against a new server. What is shown after one must be part of its output. */
async function follow(page, schema = PEOPLE) {
  const server = await new TestServer([schema]).start();
  const cwd = scratchFolder();
  fs.cpSync(packagePath("examples"), path.join(cwd, "examples"), { recursive: true });
  const blocks = blocksOf(page, server.url);
  const outputs = [];
  let functions = "";
  try {
    for (const [at, { language, code }] of blocks.entries()) {
      if (language !== "sh" || code.startsWith("npm ")) continue;
      const command = code
        .replaceAll("npx onefold", '"$NODE" "$ONEFOLD"')
        .replaceAll("curl ", "curl --noproxy '*' ")
        .replace("/ID/", () => `/${JSON.parse(outputs.at(-1)).items[0].id}/`);
      functions += command.match(/^\w+\(\) \{.*\n/gm)?.join("") ?? "";
      const env = { ...process.env, NODE: process.execPath, ONEFOLD, ONEFOLD_URL: server.url };
      const { stdout } = await run("sh", ["-ec", functions + command], { cwd, env });
      outputs.push(stdout);
      const shown = blocks[at + 1];
      CHECKS[shown?.language]?.(stdout, shown.code);
    }
  } finally {
    await server.close();
  }
  return { outputs, linesOf: (file) => fs.readFileSync(path.join(cwd, file), "utf8").trimEnd().split("\n").length };
}

describeWith("curl", "the commands", () => {
  test("of the README lead from a clone to a match", async () => {
    const { outputs, linesOf } = await follow("../README.md");
    expect(outputs[0]).toMatch(/"acceptance":"Auto-Match".*"label":"Margaret Ashworth"/);
    expect(linesOf("entities.csv")).toBe(60);
  });

  test("of the tutorial give what it shows", async () => {
    const { linesOf } = await follow("tutorial.md");
    expect([linesOf("entities.csv"), linesOf("golden.csv")]).toEqual([60, 37]);
  });

  test.each([
    ["suppliers.md", "gleif"],
    ["screening.md", "screening"],
  ])("of %s give what it shows", async (page, schema) => {
    const { outputs } = await follow(page, JSON.parse(fs.readFileSync(packagePath(`schemas/${schema}.json`), "utf8")));
    expect(outputs).toHaveLength(4);
  });

  test("of the guide to relationships give what it shows", async () => {
    const { outputs } = await follow("relationships.md");
    expect(outputs[2]).toMatch(/^.*"depth":1.*Müller.*\n.*"depth":2.*Quillfeather.*\n$/);
  });
});

test("every link between the pages leads to a file", () => {
  const pages = [
    "README.md",
    "CONTRIBUTING.md",
    ...fs.readdirSync(packagePath("docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
  ];
  const broken = pages.flatMap((page) =>
    Array.from(
      fs.readFileSync(packagePath(page), "utf8").matchAll(/\]\((?!https?:)([\w./-]+\.(?:md|png))[#)]/g),
      ([, target]) => path.join(path.dirname(page), target),
    ).filter((target) => !fs.existsSync(packagePath(target))),
  );
  expect(broken).toEqual([]);
});

test("every file and folder that the architecture page names by its path exists", () => {
  const page = fs.readFileSync(packagePath("docs/architecture.md"), "utf8");
  const named = Array.from(page.matchAll(/`((?:[\w-]+\/)+[\w-]+(?:\.ts|\/))`/g), ([, file]) => file);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((file) => !fs.existsSync(packagePath(`src/${file}`)))).toEqual([]);
});
