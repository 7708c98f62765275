// The threaded stages, for a caller that holds records and profiles as objects: the service's bulk path.
import type { Engine, Origin, Outcome, Profile, SourceRecord } from "../engine/types.ts";
import { rangesOf, sharedCopy, startsOf } from "./arrays.ts";
import { findLinks } from "./links.ts";
import { shareProfiles } from "./profile-table.ts";
import type { Threads } from "./threads.ts";

const RECORDS_A_TASK = 500;

export interface RecordInput {
  record: SourceRecord;
  origin: Origin;
}

export interface Keyed {
  profile: Profile;
  /** The keys of both kinds of index. */
  keyHashes: number[];
}

export const recordsStage =
  (engine: Engine) =>
  (inputs: RecordInput[]): Keyed[] =>
    inputs.map(({ record, origin }) => {
      const profile = engine.standardise(record, origin);
      return { profile, keyHashes: engine.keyHashes(profile) };
    });

export async function standardiseRecords(threads: Threads, inputs: readonly RecordInput[]): Promise<Keyed[]> {
  const tasks = rangesOf(inputs.length, RECORDS_A_TASK).map(({ from, to }) => inputs.slice(from, to));
  return (await threads.map("records", undefined, tasks)).flat();
}

/**
 * The outcomes of the pairs that share a block, each pair once. A block lists distinct positions in `profiles`. With
 * `isNew`, only pairs that involve a new profile are scored.
 */
export async function scoreBlocks(
  threads: Threads,
  profiles: readonly Profile[],
  blocks: readonly ArrayLike<number>[],
  isNew?: (position: number) => boolean,
): Promise<(Outcome & { a: number; b: number })[]> {
  const links = await findLinks(threads, {
    profiles: shareProfiles(profiles, threads.engine.parts.columns.length),
    blocks: {
      starts: startsOf([blocks.map(({ length }) => length)]),
      items: sharedCopy<Int32Array>(Int32Array, blocks),
    },
    isNew: isNew && Uint8Array.from(profiles, (_, position) => Number(isNew(position))),
  });
  return Array.from({ length: links.length }, (_, link) => ({
    a: links.a(link),
    b: links.b(link),
    ...links.outcome(link),
  }));
}
