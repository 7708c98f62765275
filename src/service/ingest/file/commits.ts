// A file's rows, checked and prepared, a commit at a time. It needs no database, and so can run on any thread.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Engine, Identity, Origin, SourceRecord } from "../../../engine/types.ts";
import { JOINED_BY_QUOTES } from "../../../sources/csv-parser.ts";
import { RepeatedKeys } from "../../../sources/keys.ts";
import { readRecords } from "../../../sources/read.ts";
import type { ReadOptions, ReadRecord, Rejection } from "../../../sources/types.ts";
import { flatten } from "../../../sources/write.ts";
import { Problem } from "../../../problem.ts";
import type { NewJob } from "../../../store/records/jobs.ts";
import { contentKeys } from "../content-keys.ts";
import { LIMITS } from "../../limits.ts";
import { bodyOf, checkRecord, identityIfAny, identityText, prepareRecord } from "../prepare.ts";
import { Warnings } from "../warnings.ts";
import { Bits } from "../../../columns/bits.ts";
import { CommitPacker, type PackedCommit } from "./packed-commit.ts";
import type { Packer } from "./packer.ts";
import { PartPacker } from "./staged-part.ts";

const COMMIT_BYTES = 32 * 2 ** 20;
/** Other writes wait for the parts that are being written, so those are kept small whatever the `commitSize`. */
const MOST_ROWS_A_PART = 10_000;
/** Short turns keep other requests answered. */
const ROWS_A_TURN = 32;
const ROWS_A_LOOK = 5000;
const NO_PROFILE = { content: "", digest: null, keys: [] };

export interface SpooledFile {
  path: string;
  rows: number;
  origin: Origin;
  reading: Omit<ReadOptions, "onWarning">;
  keyFromContent: boolean | undefined;
  /** Of the rows that `identitiesOf` gave, those that are stored just as they are, as the bytes of `Bits`. */
  unchanged?: Uint8Array | undefined;
}

export interface FileReport {
  /** The first `rejectionsListed` of the rows that were not stored. */
  rejected: Rejection[];
  warnings: string[];
}

/** The good rows, `commitSize` at a time, and at the end what became of all. */
export type Commits = AsyncGenerator<PackedCommit, FileReport>;

/** Checks a row with its key, and gives its identity and the way to pack it. */
type Check = (record: SourceRecord, row: ReadRecord) => { identity: Identity; pack: () => void };

/** Sorts a file's rows into good and bad, and gives them `size` at a time. */
async function* sortRows<Part>(
  engine: Engine,
  { path, rows, origin, reading, keyFromContent, unchanged: bytes }: SpooledFile,
  { packer, size, warnings, check }: { packer: Packer<Part>; size: number; warnings: Warnings; check: Check },
): AsyncGenerator<Part> {
  const withKey = contentKeys(engine, origin, rows, keyFromContent);
  const keys = new RepeatedKeys(rows);
  const unchanged = bytes && new Bits(bytes);
  let [seen, identified] = [0, 0];

  function reject({ line, detail, row }: Rejection, identity?: Identity): void {
    packer.reject({ line, detail, cells: row ? JSON.stringify(row) : null, identity });
  }
  function meet(identity: Identity, line: number): void {
    const repeat = keys.meet(identityText(identity), line);
    if (!repeat) return;
    throw new Problem(422, `The primary key ${JSON.stringify(identity.key)} repeats that of line ${repeat.earlier}.`);
  }
  function take(row: ReadRecord): void {
    let { record } = row;
    try {
      record = withKey(record);
      const known = unchanged && engine.identify(record, origin);
      if (known && unchanged.has(identified++)) {
        meet(known, row.line);
        return packer.passUnchanged();
      }
      const { identity, pack } = check(record, row);
      meet(identity, row.line);
      pack();
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      reject(
        { line: row.line, detail: error.message, row: flatten(row.record) },
        identityIfAny(engine, record, origin),
      );
    }
  }

  const onWarning = (message: string) => warnings.add(message);
  for await (const { records, rejected } of readRecords(path, { ...reading, showsRejected: true, onWarning })) {
    for (const row of rejected.length > 0 ? [...records, ...rejected].sort((x, y) => x.line - y.line) : records) {
      if (++seen % ROWS_A_TURN === 0) await nextTurn();
      if ("detail" in row) reject(row);
      else take(row);
      if (packer.count >= size || packer.length >= COMMIT_BYTES) yield packer.take();
    }
  }
  if (!packer.isEmpty) yield packer.take();
}

export async function* commitsOf(engine: Engine, file: SpooledFile): Commits {
  const [packer, warnings] = [new CommitPacker(), new Warnings()];
  const check: Check = (record, row) => {
    const prepared = prepareRecord(engine, { record, origin: file.origin });
    function pack() {
      warnings.check(prepared, row.record, `Line ${row.line}`);
      packer.add(prepared);
    }
    return { identity: prepared.identity, pack };
  };
  const rejected: Rejection[] = [];
  for await (const commit of sortRows(engine, file, { packer, size: engine.schema.commitSize, warnings, check })) {
    for (const { line, detail } of commit.rejected.slice(0, LIMITS.rejectionsListed - rejected.length))
      rejected.push({ line, detail });
    yield commit;
  }
  return { rejected, warnings: warnings.list() };
}

/** The same rows, but not standardised, which is left to whoever stores them. */
export function partsToStage(engine: Engine, file: SpooledFile, job: NewJob, warnings: Warnings) {
  const packer = new PartPacker({ job, origin: file.origin });
  const check: Check = (record, { line }) => {
    const { identity, body } = checkRecord(engine, { record, origin: file.origin });
    return { identity, pack: () => packer.add(line, body) };
  };
  const size = Math.min(engine.schema.commitSize, MOST_ROWS_A_PART);
  return sortRows(engine, file, { packer, size, warnings, check });
}

function orUndefined<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/**
 * Each row that has an identity, with its body but not standardised, which is the dear part. A body that cannot be
 * stored is empty. At the end it says whether the file may hold records that it could not name.
 */
export async function* identitiesOf(
  engine: Engine,
  { path, rows, origin, reading, keyFromContent }: SpooledFile,
): AsyncGenerator<PackedCommit, { hasUnread: boolean }> {
  const withKey = contentKeys(engine, origin, rows, keyFromContent);
  const packer = new CommitPacker();
  let hasUnread = false;
  const onWarning = (message: string) => void (hasUnread ||= message.includes(JOINED_BY_QUOTES));
  for await (const { records, rejected } of readRecords(path, { ...reading, onWarning })) {
    if (rejected.length > 0) hasUnread = true;
    for (const row of records) {
      const record = orUndefined(() => withKey(row.record));
      const identity = record && identityIfAny(engine, record, origin);
      if (identity) packer.add({ identity, body: orUndefined(() => bodyOf(record)) ?? "", profile: NO_PROFILE });
      else hasUnread = true;
      if (packer.count >= ROWS_A_LOOK || packer.length >= COMMIT_BYTES) yield packer.take();
    }
  }
  if (!packer.isEmpty) yield packer.take();
  return { hasUnread };
}

/** The ways to go through a file. */
export const PASSES = { commits: commitsOf, identities: identitiesOf };
export type Pass = keyof typeof PASSES;
