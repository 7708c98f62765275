// The match classes that a schema can name: the built-in ones, and those that a user adds.
import { Problem } from "../../problem.ts";
import * as builtin from "./builtin.ts";
import { entryOf } from "./plugin-class.ts";
import type { ClassEntry, Matcher, PluginFile } from "./types.ts";

export type Classes = ReadonlyMap<string, ClassEntry>;

export const BUILTIN_CLASSES: Classes = new Map<string, ClassEntry>(Object.entries(builtin));

let installed = BUILTIN_CLASSES;

/** The classes of this thread: those of `--plugin` and `PLUGINS` too. The library installs none, and passes its own. */
export const installedClasses = (): Classes => installed;

/** Call this at the start, before any schema is read. */
export function installClasses(classes: Classes): void {
  installed = classes;
}

/** `added` is a plug-in's default export or, without a file, the library's `classes` option. It is checked here. */
export function withClasses(classes: Classes, added: unknown, plugin?: PluginFile): Classes {
  const origin = plugin ? `the plug-in ${plugin.name}` : "the classes option";
  if (!Array.isArray(added) || (plugin && added.length === 0)) {
    const wanted = "a list of match classes: [{ name, standardise, keys, score }]";
    throw new Problem(422, `${plugin ? `The default export of ${origin}` : "The classes option"} must be ${wanted}.`);
  }
  const all = new Map(classes);
  for (const [at, given] of added.entries()) {
    const [name, entry] = entryOf(given, at, origin);
    const rival = all.get(name);
    if (rival) {
      const holder = BUILTIN_CLASSES.has(name) ? "is built in" : `${rival.plugin?.name ?? origin} has already`;
      throw new Problem(422, `The match class ${name} of ${origin} takes a name that ${holder}.`);
    }
    all.set(name, { ...entry, ...(plugin && { plugin }) });
  }
  return all;
}

export const lacksClass = (name: string): string =>
  `the match class ${name} comes from a plug-in that this process has not loaded; name it in PLUGINS or with --plugin`;

/** Stands in for a class whose plug-in is gone, so that a stored schema can still be opened, changed and backed up. */
export function absentMatcher(name: string): Matcher {
  const refuse = (): never => {
    throw new Problem(503, `No value can be read: ${lacksClass(name)}.`);
  };
  return {
    standardise: refuse,
    read: refuse,
    compare: refuse,
    marks: refuse,
    conflict: refuse,
    keyParts: refuse,
    exactKeys: refuse,
    describe: refuse,
    explain: refuse,
  };
}
