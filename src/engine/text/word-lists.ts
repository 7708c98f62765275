// The lists in mapset/words/: what a dynamic rule cannot say about a word, such as its weight or whose name it is.

import { readFileSync } from "node:fs";
import { packagePath } from "../../package-path.ts";
import { fold } from "./fold.ts";

/** A file holds lists by name. A list is lines of entries, parted by spaces; `_` joins the words of one entry. */
type Lists = Record<string, string[]>;

const files = new Map<string, Lists>();

/** A list's entries as they are written. */
export function writtenList(file: string, name: string): string[] {
  if (!files.has(file)) {
    files.set(file, JSON.parse(readFileSync(packagePath(`mapset/words/${file}.json`), "utf8")) as Lists);
  }
  return files.get(file)![name]!.flatMap((line) => line.split(" ").map((entry) => entry.replaceAll("_", " ")));
}

/** Makes something when it is first asked for. */
export function lazily<Made>(make: () => Made): () => Made {
  let made: Made | undefined;
  return () => (made ??= make());
}

/** The folded entries of some lists of a file, read when first asked for. */
export const wordList = (file: string, ...names: string[]): (() => ReadonlySet<string>) =>
  lazily(() => new Set(names.flatMap((name) => writtenList(file, name)).map(fold)));
