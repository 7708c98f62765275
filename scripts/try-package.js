// `node scripts/try-package.js [git]` installs onefold outside the checkout, from `npm pack` or from the checkout's
// git URL, and uses it as a newcomer would.
import assert from "node:assert/strict";
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

const checkout = new URL("..", import.meta.url);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "onefold-package-"));
const work = path.join(folder, "work");
const program = path.join(folder, "node_modules/.bin/onefold");
const env = { PATH: process.env.PATH, PORT: "0" };
const SAMPLE = "examples/people.csv";

const run = (command, args, options) =>
  execFileSync(command, args, { cwd: folder, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], ...options });
const onefold = (...args) => run(program, args, { cwd: work, env });
const lineCount = (text) => text.trim().split("\n").length;

function install(from) {
  const source =
    from === "git"
      ? `git+${checkout.href}`
      : `./${run("npm", ["pack", "--silent", "--pack-destination", folder], { cwd: fileURLToPath(checkout) }).trim()}`;
  fs.writeFileSync(path.join(folder, "package.json"), "{}");
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", source]);
}

function tryOffline() {
  fs.mkdirSync(work);
  onefold("init");
  const people = fs.readFileSync(path.join(work, SAMPLE), "utf8");
  assert.equal(lineCount(onefold("dedupe", SAMPLE)), lineCount(people));
  assert.match(onefold("compare", "--class", "MatchPersonName", "Bob Marsh", "Robert Marsh"), /100/, "the mapset");
  const imports = 'import { compile, dedupe } from "onefold"; import "onefold/client";';
  run(process.execPath, ["--input-type=module", "--eval", imports]);
}

async function tryRoutes(url) {
  onefold("load", SAMPLE, "--url", url);
  const stats = await (await fetch(`${url}/stats`)).json();
  assert.ok(stats.entities > 0 && stats.entities < stats.records, "the sample's duplicates are found");
  const page = await (await fetch(url)).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], url));
  assert.match(`${script.status} ${script.headers.get("content-type")}`, /^200 .*javascript/, "the console");
  for (const { name } of (await (await fetch(`${url}/samples`)).json()).items) {
    assert.equal((await fetch(`${url}/samples/${name}`, { method: "POST" })).status, 200, `the sample ${name}`);
  }
  onefold("backup", "all.backup", "--url", url);

  const second = spawnSync(program, ["serve"], { cwd: work, env, encoding: "utf8" });
  assert.match(second.stderr, /^onefold: another onefold is already serving from .*\n$/);
}

async function tryServer() {
  const server = spawn(program, ["serve"], { cwd: work, env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  try {
    const [greeting] = await Promise.race([once(server.stdout, "data"), ended]);
    const url = /http:\/\/127\.0\.0\.1:\d+/.exec(String(greeting))?.[0];
    assert.ok(url, "serve starts");
    await tryRoutes(url);
  } finally {
    server.kill();
    await ended;
  }
  assert.equal(server.exitCode, 0);
}

try {
  install(process.argv[2]);
  tryOffline();
  await tryServer();
  console.log("The installed package works.");
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
