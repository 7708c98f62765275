import { readdirSync, readFileSync } from "node:fs";

const pages = ["README.md", "CONTRIBUTING.md", ...readdirSync("docs").map((name) => `docs/${name}`)];

test("no page holds the marks of an unfinished merge", () => {
  const marked = (page) => page.endsWith(".md") && /^(?:<{7}|>{7}) /m.test(readFileSync(page, "utf8"));
  expect(pages.filter(marked)).toEqual([]);
});
