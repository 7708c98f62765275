import { lstat, realpath } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { Problem } from "../problem.ts";
import type { Run } from "./run.ts";

/** With every link followed, as far as the path exists. Undefined for a link that leads nowhere. */
async function realPlace(path: string): Promise<string | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined || (await lstat(path).catch(() => undefined))) return real;
  const folder = await realPlace(dirname(path));
  return folder && join(folder, basename(path));
}

/** Where a statement's file really is. A place outside FILES_DIR is a 403, whether or not anything is there. */
export async function placeOfFile(run: Run, name: string, kinds: "file" | "file or folder" = "file"): Promise<string> {
  const { filesDir } = run.service.settings;
  if (filesDir === undefined) throw new Problem(403, "statements may reach no files, since FILES_DIR is not set");
  if (name.includes("\0") || name.length > 4096) throw new Problem(422, "that is not the name of a file");
  const [root, place] = [await realPlace(filesDir), await realPlace(resolve(filesDir, name))];
  const within = root === undefined || place === undefined ? ".." : relative(root, place);
  if (place === undefined || within.split(sep)[0] === ".." || isAbsolute(within)) {
    throw new Problem(403, `"${name}" is outside FILES_DIR`);
  }
  const found = await lstat(place).catch(() => undefined);
  if (!found || found.isFile() || (found.isDirectory() && kinds !== "file")) return place;
  throw new Problem(422, `"${name}" is not a ${kinds}`);
}
