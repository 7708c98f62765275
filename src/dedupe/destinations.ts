import { access, constants, realpath, stat } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { fileProblem } from "../sources/file-problem.ts";
import { isAddress, nameOf } from "../sources/names.ts";
import { Problem } from "../problem.ts";

const trueName = (path: string): Promise<string> => realpath(path).catch(() => resolve(path));

/** Refuses, before a long run, outputs that cannot be written or that would overwrite an input or each other. */
export async function checkDestinations(
  inputs: readonly string[],
  outputs: Record<string, string | undefined>,
): Promise<void> {
  const uses = new Map<string, string>();
  for (const input of inputs) if (input !== "-") uses.set(await trueName(input), "an input");
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    if (isAddress(path))
      throw new Problem(422, `${flag} ${nameOf(path)} is no file; only export --to writes into a database.`);
    const existing = path === "-" ? undefined : await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw new Problem(422, `${flag} ${path} is a folder; name a file.`);
    if (existing && !existing.isFile()) continue;
    const name = path === "-" ? path : await trueName(path);
    if (uses.has(name)) throw new Problem(422, `${flag} ${path} is also ${uses.get(name)}; name another file.`);
    uses.set(name, `the target of ${flag}`);
    if (path === "-") continue;
    await access(dirname(name), constants.W_OK).catch((error: unknown) => {
      throw fileProblem(error, `cannot write ${path}: `);
    });
  }
}
