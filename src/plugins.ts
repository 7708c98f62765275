// Loads the modules that add match classes, and brings them to other threads.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  BUILTIN_CLASSES,
  type Classes,
  installClasses,
  installedClasses,
  withClasses,
} from "./engine/classes/registry.ts";
import type { PluginFile } from "./engine/classes/types.ts";
import { compile } from "./engine/compile.ts";
import type { Engine } from "./engine/types.ts";
import { messageOf, Problem } from "./problem.ts";

const unloadable = (name: string, cause: string): Problem =>
  new Problem(422, `The plug-in ${name} cannot be loaded: ${cause}`);

/** A file's URL, a path from the working folder, or a package that is installed there or beside onefold. */
function urlOf(name: string): string {
  if (name.startsWith("file:")) return new URL(name).href;
  const file = path.resolve(name);
  if (existsSync(file) || name.startsWith(".") || path.isAbsolute(name)) return pathToFileURL(file).href;
  try {
    return pathToFileURL(createRequire(path.resolve("package.json")).resolve(name)).href;
  } catch {
    return import.meta.resolve(name);
  }
}

async function locate(name: string, url?: string): Promise<PluginFile> {
  try {
    url ??= urlOf(name);
    const content = await readFile(new URL(url));
    return { name, url, digest: createHash("sha256").update(content).digest("hex").slice(0, 16) };
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (/ENOENT|NOT_FOUND/.test(code))
      throw unloadable(name, `there is no such file or package, from ${process.cwd()}`);
    throw unloadable(name, code === "EISDIR" ? "it is a folder, not a file" : messageOf(error));
  }
}

const FILE_AND_LINE = /(file:\/\/[^\s?]+?)(?:\?\w+)?:(\d+)/;
const PARSING_MS = 10_000;

/** Where a module's syntax is wrong. Node tells that only as it dies of it, so another process imports the module. */
function placeOfSyntaxError(error: unknown, url: string): string {
  const { name, stack = "" } = Object(error) as Error;
  if (name !== "SyntaxError") return "";
  const importing = ["--input-type=module", "--eval", `import ${JSON.stringify(url)}`];
  // A stack that names a file comes from code that ran, which must not run again.
  const [, file, line] =
    FILE_AND_LINE.exec(stack) ??
    FILE_AND_LINE.exec(spawnSync(process.execPath, importing, { encoding: "utf8", timeout: PARSING_MS }).stderr) ??
    [];
  return file ? `, in line ${line} of ${fileURLToPath(file)}` : "";
}

async function classesOf(files: PluginFile[]): Promise<Classes> {
  let classes = BUILTIN_CLASSES;
  for (const file of new Map(files.map((each) => [each.url, each])).values()) {
    // With the digest, a file that has changed is not taken from the cache of modules.
    const loaded = (await import(`${file.url}?${file.digest}`).catch((error: unknown) => {
      throw unloadable(file.name, messageOf(error) + placeOfSyntaxError(error, file.url));
    })) as { default?: unknown };
    classes = withClasses(classes, loaded.default, file);
  }
  return classes;
}

/** The built-in classes, and those of some plug-ins. */
export const loadPlugins = async (names: readonly (string | URL)[]): Promise<Classes> =>
  classesOf(await Promise.all(names.map((name) => locate(String(name)))));

const pluginsOf = (classes: Classes): PluginFile[] => [
  ...new Set([...classes.values()].flatMap(({ plugin }) => plugin ?? [])),
];

export const installedPlugins = (): PluginFile[] => pluginsOf(installedClasses());

/** Gives this thread the plug-ins of the one that started it. Two versions of a class must never work on one job. */
export async function inheritPlugins(files: PluginFile[]): Promise<void> {
  for (const { name, url, digest } of files) {
    if ((await locate(name, url)).digest === digest) continue;
    throw new Problem(503, `The plug-in ${name} has changed since onefold loaded it. Start onefold again.`);
  }
  installClasses(await classesOf(files));
}

/** An engine as plain data. */
export type SentEngine = Pick<Engine, "schema" | "mapsets"> & { plugins: PluginFile[] };

export const sendEngine = ({ schema, mapsets, classes }: Engine): SentEngine => ({
  schema,
  mapsets,
  plugins: pluginsOf(classes),
});

export async function receiveEngine({ schema, mapsets, plugins }: SentEngine): Promise<Engine> {
  await inheritPlugins(plugins);
  return compile(schema, mapsets);
}
