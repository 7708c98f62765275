// `node scripts/format-fixture.js` stores a little invented data with the built program, and writes its backup and the
// answers that it gave to test/ops/formats. Run it for each new format; never change the files of a released one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { packagePath } from "../dist/package-path.js";
import { freePort } from "../dist/store/embedded/sockets.js";
import { latestVersion } from "../dist/store/postgres/migrate.js";
import { answersOf, fill } from "../test/ops/content.js";
import { program } from "./steps.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "onefold-fixture-"));
const PORT = String(await freePort());
const url = `http://127.0.0.1:${PORT}`;
const server = spawn(process.execPath, [program, "serve"], {
  cwd: folder,
  env: { PATH: process.env.PATH, PORT },
  stdio: ["ignore", "ignore", "inherit"],
});
const ended = once(server, "exit");

try {
  while (!(await fetch(`${url}/ready`).catch(() => undefined))?.ok) {
    if (server.exitCode !== null) throw new Error("the server did not start");
    await sleep(100);
  }
  const answers = await answersOf(url, await fill(url));
  const backup = Buffer.from(await (await fetch(`${url}/backup`)).arrayBuffer());
  const name = packagePath(`test/ops/formats/${await latestVersion()}`);
  fs.mkdirSync(path.dirname(name), { recursive: true });
  fs.writeFileSync(`${name}.backup`, backup);
  fs.writeFileSync(`${name}.answers`, `${JSON.stringify(answers, null, 1)}\n`);
  console.log(`Wrote ${name}.backup and ${name}.answers`);
} finally {
  server.kill();
  await ended;
  fs.rmSync(folder, { recursive: true, force: true });
}
