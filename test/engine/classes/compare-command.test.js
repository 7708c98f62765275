import { spawnSync } from "node:child_process";
import { packagePath } from "../../../src/package-path.ts";

const compare = (...args) =>
  spawnSync(process.execPath, [packagePath("dist/cli/main.js"), "compare", ...args], { encoding: "utf8" });

test("says how each value was read and why they score so", () => {
  const { stdout, status } = compare("--class", "MatchPersonName", "Dr. Bob Quill", "Quill, Robert");
  expect(status).toBe(0);
  for (const line of [
    "ignored: DR",
    "read as: ROBERT QUILL",
    "scores 100",
    "BOB is ROBERT by an ER rule",
    "share a key",
  ]) {
    expect(stdout).toContain(line);
  }
});

test("names a conflict, as JSON and under a short class name", () => {
  expect(JSON.parse(compare("--class", "company", "--json", "Haynes LLP", "Haynes LLC").stdout)).toMatchObject({
    matchClass: "MatchCompanyName",
    score: 0,
    reasons: ["an NR rule discards the pair: LLP is not LLC"],
  });
});

test("lists the classes where the name fits none or several", () => {
  const { stderr, status } = compare("--class", "p", "a", "b");
  expect(status).toBe(1);
  expect(stderr).toMatch(/does not name one match class.*MatchPersonName.*MatchPhone/);
});
