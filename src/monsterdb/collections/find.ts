import { compileDistance, compileFilter } from "../operators/filter.ts";
import type { Document } from "../operators/values.ts";
import type { Run } from "../run.ts";
import { sorted } from "../spill.ts";
import { filtered, type Stream } from "../streams.ts";
import { openCollection } from "./open.ts";
import { Reader } from "./reader.ts";

export const openReader = async (run: Run, name: string): Promise<Reader> =>
  new Reader(run, await openCollection(run, name));

/** With `$near`, the nearest come first. */
async function* byDistance(
  run: Run,
  input: Stream,
  distance: (document: Document) => number,
): AsyncGenerator<Document> {
  async function* measured() {
    for await (const document of input) yield { document, distance: distance(document) };
  }
  for await (const { document } of sorted(run, measured(), (a, b) => a.distance - b.distance)) yield document;
}

/** Checks a filter now, and gives the two ways to apply it later. */
export function prepareFilter(run: Run, filter: Document = {}) {
  const [matches, distance] = [compileFilter(filter), compileDistance(filter)];
  const ordered = (input: Stream) => (distance ? byDistance(run, input, distance) : input);
  return {
    toStream: (input: Stream): Stream => ordered(filtered(input, matches)),
    toCollection: async (name: string): Promise<Stream> => ordered((await openReader(run, name)).documents(filter)),
  };
}
