// Sorting and grouping past memory, through temporary files.
import { randomUUID } from "node:crypto";
import { type FileHandle, open, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseJson, stringifyJson } from "../sources/json.ts";
import { canonical, compare, sizeOf } from "./operators/values.ts";
import type { Run } from "./run.ts";

type Order<T> = (a: T, b: T) => number;
type Items<T> = AsyncIterable<T> | Iterable<T>;

const MOST_OPEN_FILES = 64;
const CHUNK = 65_536;
/** An item wraps a document in a few levels, which do not count as its nesting. */
const WRAPPING = -4;

/** The file has no name once it is open, so not even a killed process leaves records behind. */
async function writeSpill<T>(items: Items<T>): Promise<FileHandle> {
  const path = join(tmpdir(), `onefold-spill-${randomUUID()}`);
  const file = await open(path, "wx+", 0o600);
  async function* chunks() {
    let text = "";
    for await (const item of items) {
      text += `${stringifyJson(item)}\n`;
      if (text.length < CHUNK) continue;
      yield text;
      text = "";
    }
    yield text;
  }
  try {
    await rm(path);
    await writeFile(file, chunks());
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function* readSpill<T>(file: FileHandle): AsyncGenerator<T> {
  let rest = "";
  for await (const chunk of file.createReadStream({ start: 0, encoding: "utf8", autoClose: false })) {
    const lines = (chunk as string).split("\n");
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    for (const line of lines) yield parseJson(line) as T;
  }
}

/** Of equal items, those of an earlier file come first. */
async function* merged<T>(files: FileHandle[], order: Order<T>): AsyncGenerator<T> {
  if (files.length === 1) return yield* readSpill<T>(files[0]!);
  const half = files.length >> 1;
  const [left, right] = [merged(files.slice(0, half), order), merged(files.slice(half), order)];
  try {
    let [a, b] = [await left.next(), await right.next()];
    while (!a.done || !b.done) {
      if (b.done || (!a.done && order(a.value, b.value) <= 0)) {
        yield a.value as T;
        a = await left.next();
      } else {
        yield b.value;
        b = await right.next();
      }
    }
  } finally {
    await Promise.all([left.return(undefined), right.return(undefined)]);
  }
}

const closeAll = (files: FileHandle[]) => Promise.all(files.map((file) => file.close()));

/** A stable sort of plain JSON. It reads all its input before it gives anything. Only the first `keep` need be right. */
export async function* sorted<T>(run: Run, input: Items<T>, order: Order<T>, keep = Infinity): AsyncGenerator<T> {
  const files: FileHandle[] = [];
  let held: T[] = [];
  let size = 0;
  async function* paced(items: Items<T>) {
    for await (const item of items) {
      await run.pace();
      yield item;
    }
  }
  try {
    for await (const item of input) {
      held.push(item);
      size += sizeOf(item, WRAPPING);
      if (held.length > 2 * keep + 1000) {
        held = held.sort(order).slice(0, keep);
        size = sizeOf(held, WRAPPING);
      }
      if (size < run.limits.memory) continue;
      files.push(await writeSpill(held.sort(order)));
      [held, size] = [[], 0];
      if (files.length < MOST_OPEN_FILES) continue;
      await closeAll(files.splice(0, files.length, await writeSpill(paced(merged(files, order)))));
    }
    held.sort(order);
    if (files.length > 0) files.push(await writeSpill(held.splice(0)));
    yield* paced(files.length > 0 ? merged(files, order) : held);
  } finally {
    await closeAll(files);
  }
}

/** Reads all the input first, so that what is done with it cannot disturb the reading, or be cut short by a fault. */
export async function afterReading<T, Result>(
  run: Run,
  input: Items<T>,
  use: (items: AsyncIterable<T>) => Promise<Result>,
  order: Order<T> = () => 0,
): Promise<Result> {
  const all = sorted(run, input, order);
  try {
    const first = await all.next();
    return await use(
      (async function* () {
        if (first.done) return;
        yield first.value;
        yield* all;
      })(),
    );
  } finally {
    await all.return(undefined);
  }
}

export interface Keyed<State> {
  key: unknown;
  state: State;
}

export interface Fold<State> {
  merge(earlier: State, later: State): State;
  /** How much a merge adds to what is held. */
  growth?(later: State): number;
}

interface Part<State> extends Keyed<State> {
  text: string;
  position: number;
}

/** Merges the states of equal keys, and gives them in the order in which the keys first came. */
export async function* folded<State>(
  run: Run,
  input: Items<Keyed<State>>,
  fold: Fold<State>,
): AsyncGenerator<Keyed<State>> {
  const held = new Map<string, Part<State>>();
  let hasSpilt = false;

  async function* spiltParts() {
    let [position, size] = [0, 0];
    for await (const { key, state } of input) {
      const text = canonical(key);
      const part = held.get(text);
      size += part ? (fold.growth?.(state) ?? 0) : 64 + 2 * text.length + sizeOf(state, WRAPPING);
      if (part) part.state = fold.merge(part.state, state);
      else held.set(text, { key, state, text, position: position++ });
      if (size < run.limits.memory) continue;
      yield* held.values();
      held.clear();
      [hasSpilt, size] = [true, 0];
    }
    if (hasSpilt) yield* held.values();
  }

  async function* wholes() {
    let whole: Part<State> | undefined;
    for await (const part of sorted(run, spiltParts(), (a, b) => compare(a.text, b.text))) {
      if (whole?.text === part.text) whole.state = fold.merge(whole.state, part.state);
      else {
        if (whole) yield whole;
        whole = part;
      }
    }
    if (whole) yield whole;
  }

  yield* sorted(run, wholes(), (a, b) => a.position - b.position);
  if (hasSpilt) return;
  for (const part of held.values()) {
    await run.pace();
    yield part;
  }
}

/** The first of each set of equal values. They come at once until memory is full, and the rest at the end. */
export async function* withoutRepeats<T>(run: Run, input: Items<T>): AsyncGenerator<T> {
  const seen = new Set<string>();
  let size = 0;
  const source = (async function* () {
    yield* input;
  })();
  try {
    while (size < run.limits.memory) {
      const next = await source.next();
      if (next.done) return;
      const text = canonical(next.value);
      if (seen.has(text)) continue;
      seen.add(text);
      size += 64 + text.length;
      yield next.value;
    }
    async function* unseen() {
      for await (const key of source) if (!seen.has(canonical(key))) yield { key, state: null };
    }
    for await (const { key } of folded(run, unseen(), { merge: () => null })) yield key as T;
  } finally {
    await source.return();
  }
}
