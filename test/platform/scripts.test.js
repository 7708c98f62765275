import fs from "node:fs";
import path from "node:path";
import { packagePath } from "../../src/package-path.ts";
import { Child, scratchFolder } from "../support/programs.js";

/** The real scripts around a program of a few lines, which builds quickly. */
function smallProject() {
  const folder = scratchFolder();
  for (const name of ["package.json", "package-lock.json", "tsconfig.json", "scripts"]) {
    fs.cpSync(packagePath(name), path.join(folder, name), { recursive: true });
  }
  fs.symlinkSync(packagePath("node_modules"), path.join(folder, "node_modules"));
  fs.mkdirSync(path.join(folder, "src/cli"), { recursive: true });
  return folder;
}

const programSaying = (word) => `
  const alive = setTimeout(() => undefined, 60_000);
  process.on("SIGTERM", () => { console.log("drained"); clearTimeout(alive); });
  console.log("${word}", process.argv.slice(2).join(" "));`;

async function startAndStop(cwd) {
  const npm = new Child("npm", ["start", "--silent", "--", "--no-worker"], { cwd });
  await npm.until("the program runs", () => npm.output.includes("serve"));
  expect(await npm.stop()).toBe(0);
  return npm.output;
}

test("npm start builds only what is stale, and passes on arguments and signals", async () => {
  const project = smallProject();
  const main = path.join(project, "src/cli/main.ts");
  fs.writeFileSync(main, programSaying("old"));
  expect(await startAndStop(project)).toBe("Building…\nold serve --no-worker\ndrained\n");
  expect(await startAndStop(project)).toBe("old serve --no-worker\ndrained\n");

  fs.writeFileSync(main, programSaying("new"));
  fs.writeFileSync(path.join(project, "dist/removed.js"), "");
  expect(await startAndStop(project)).toBe("Building…\nnew serve --no-worker\ndrained\n");
  expect(fs.existsSync(path.join(project, "dist/removed.js"))).toBe(false);
  expect(fs.statSync(path.join(project, "dist/cli/main.js")).mode & 0o111).toBe(0o111);
});
