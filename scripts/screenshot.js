// Makes docs/console.png from the shipped sample: `npm run build && node scripts/screenshot.js [CHROMIUM]`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { program } from "./steps.js";

const PICTURE = fileURLToPath(new URL("../docs/console.png", import.meta.url));

const onPath = (name) => (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, name));
const executablePath =
  process.argv[2] ?? ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(fs.existsSync);
if (!executablePath) throw new Error("Chromium is not on the PATH. Give its path as the argument.");

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    const [address] = /http:\/\/\S+/.exec(line) ?? [];
    if (address) return address;
  }
  throw new Error("The server ended before it was ready.");
}

async function photograph(address) {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 698 }, deviceScaleFactor: 1.5 });
    await page.goto(address);
    await page.getByRole("button", { name: "Load the customers sample" }).click();
    await page.getByRole("link", { name: /^Open reviews/ }).click();
    await page.getByRole("button", { name: "Accept", exact: true, disabled: false }).waitFor();
    await page.getByLabel("System", { exact: true }).waitFor();
    await page.mouse.move(0, 0);
    await page.screenshot({ path: PICTURE });
  } finally {
    await browser.close();
  }
}

// None of the developer's own settings are passed on, so no real database is touched.
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "onefold-screenshot-"));
// As root, PostgreSQL runs as another user, who must be able to reach its data.
fs.chmodSync(folder, 0o755);
const env = {
  PATH: process.env.PATH,
  PORT: "0",
  LOG_LEVEL: "warn",
  DATA_DIR: path.join(folder, "data"),
  schemaDir: path.join(folder, "schemas"),
};
fs.mkdirSync(env.schemaDir);
const server = spawn(process.execPath, [program, "serve"], { env, stdio: ["ignore", "pipe", "inherit"] });
const ended = once(server, "exit");
try {
  await photograph(await addressOf(server));
  console.log(`Wrote ${PICTURE}`);
} finally {
  server.kill();
  await ended;
  fs.rmSync(folder, { recursive: true, force: true });
}
