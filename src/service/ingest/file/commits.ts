// A file's rows, checked and prepared, a commit at a time. It needs no database, and so can run on any thread.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Engine, Identity, Origin, SourceRecord } from "../../../engine/types.ts";
import { JOINED_BY_QUOTES } from "../../../sources/csv-parser.ts";
import { RepeatedKeys } from "../../../sources/keys.ts";
import { readRecords } from "../../../sources/read.ts";
import type { ReadOptions, ReadRecord, Rejection } from "../../../sources/types.ts";
import { flatten } from "../../../sources/write.ts";
import { Problem } from "../../../problem.ts";
import { contentKeys } from "../content-keys.ts";
import { LIMITS } from "../../limits.ts";
import { bodyOf, identityIfAny, identityText, prepareRecord } from "../prepare.ts";
import { Warnings } from "../warnings.ts";
import { Bits } from "./bits.ts";
import { CommitPacker, type PackedCommit } from "./packed-commit.ts";

const COMMIT_BYTES = 32 * 2 ** 20;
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

/** Sorts a file's rows into good and bad. */
class RowCheck {
  readonly rejected: Rejection[] = [];
  readonly warnings = new Warnings();
  readonly packer = new CommitPacker();
  readonly #origin: Origin;
  readonly #withKey: (record: SourceRecord) => SourceRecord;
  readonly #keys: RepeatedKeys;
  readonly #unchanged: Bits | undefined;
  #identified = 0;

  constructor(
    readonly engine: Engine,
    { origin, rows, keyFromContent, unchanged }: SpooledFile,
  ) {
    this.#origin = origin;
    this.#withKey = contentKeys(engine, origin, rows, keyFromContent);
    this.#keys = new RepeatedKeys(rows);
    this.#unchanged = unchanged && new Bits(unchanged);
  }

  reject({ line, detail, row }: Rejection, identity?: Identity): void {
    if (this.rejected.length < LIMITS.rejectionsListed) this.rejected.push({ line, detail });
    this.packer.reject({ line, detail, cells: row ? JSON.stringify(row) : null, identity });
  }

  take({ line, record: read }: ReadRecord): void {
    const origin = this.#origin;
    let record = read;
    try {
      record = this.#withKey(read);
      const identity = this.#unchanged && this.engine.identify(record, origin);
      if (identity && this.#unchanged.has(this.#identified++)) {
        this.#meet(identity, line);
        this.packer.passUnchanged();
        return;
      }
      const prepared = prepareRecord(this.engine, { record, origin });
      this.#meet(prepared.identity, line);
      this.warnings.check(prepared, read, `Line ${line}`);
      this.packer.add(prepared);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.reject({ line, detail: error.message, row: flatten(read) }, identityIfAny(this.engine, record, origin));
    }
  }

  #meet(identity: Identity, line: number): void {
    const repeat = this.#keys.meet(identityText(identity), line);
    if (!repeat) return;
    throw new Problem(422, `The primary key ${JSON.stringify(identity.key)} repeats that of line ${repeat.earlier}.`);
  }
}

export async function* commitsOf(engine: Engine, file: SpooledFile): Commits {
  const check = new RowCheck(engine, file);
  const { packer, warnings } = check;
  const reading = { ...file.reading, showsRejected: true, onWarning: (message: string) => warnings.add(message) };
  let seen = 0;
  for await (const { records, rejected } of readRecords(file.path, reading)) {
    for (const row of rejected.length > 0 ? [...records, ...rejected].sort((x, y) => x.line - y.line) : records) {
      if (++seen % ROWS_A_TURN === 0) await nextTurn();
      if ("detail" in row) check.reject(row);
      else check.take(row);
      if (packer.count >= engine.schema.commitSize || packer.length >= COMMIT_BYTES) yield packer.take();
    }
  }
  if (!packer.isEmpty) yield packer.take();
  return { rejected: check.rejected, warnings: warnings.list() };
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
