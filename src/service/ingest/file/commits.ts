// A file's rows, checked and prepared, a commit at a time. It needs no database, and so can run on any thread.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Engine, Origin, SourceRecord } from "../../../engine/types.ts";
import { RepeatedKeys } from "../../../sources/keys.ts";
import { readRecords } from "../../../sources/read.ts";
import type { ReadOptions, ReadRecord, Rejection } from "../../../sources/types.ts";
import { Problem } from "../../../problem.ts";
import { contentKeys } from "../content-keys.ts";
import { LIMITS } from "../../limits.ts";
import { identityText, type PreparedRecord, prepareRecord } from "../prepare.ts";
import { Warnings } from "../warnings.ts";
import { CommitPacker, type PackedCommit } from "./packed-commit.ts";

const COMMIT_BYTES = 32 * 2 ** 20;
/** Short turns keep other requests answered. */
const ROWS_A_TURN = 32;

export interface SpooledFile {
  path: string;
  rows: number;
  origin: Origin;
  reading: Omit<ReadOptions, "onWarning">;
  keyFromContent: boolean | undefined;
}

export interface FileReport {
  accepted: number;
  /** The first `rejectionsListed` of the `rejectedCount` rows that were not stored. */
  rejected: Rejection[];
  rejectedCount: number;
  warnings: string[];
}

/** The good rows, `commitSize` at a time, and at the end what became of all. */
export type Commits = AsyncGenerator<PackedCommit, FileReport>;

/** Sorts a file's rows into good and bad. */
class RowCheck {
  readonly rejected: Rejection[] = [];
  readonly warnings = new Warnings();
  accepted = 0;
  rejectedCount = 0;
  readonly #keys: RepeatedKeys;

  constructor(
    readonly engine: Engine,
    readonly origin: Origin,
    rows: number,
    readonly withKey: (record: SourceRecord) => SourceRecord,
  ) {
    this.#keys = new RepeatedKeys(rows);
  }

  reject(rejection: Rejection): void {
    if (++this.rejectedCount <= LIMITS.rejectionsListed) this.rejected.push(rejection);
  }

  prepare({ line, record }: ReadRecord): PreparedRecord | undefined {
    try {
      const prepared = prepareRecord(this.engine, { record: this.withKey(record), origin: this.origin });
      const repeat = this.#keys.meet(identityText(prepared.identity), line);
      if (repeat) {
        throw new Problem(
          422,
          `The primary key ${JSON.stringify(prepared.identity.key)} repeats that of line ${repeat.earlier}.`,
        );
      }
      this.warnings.check(prepared, record, `Line ${line}`);
      this.accepted += 1;
      return prepared;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      this.reject({ line, detail: error.message });
      return undefined;
    }
  }
}

export async function* commitsOf(
  engine: Engine,
  { path, rows, origin, reading, keyFromContent }: SpooledFile,
): Commits {
  const check = new RowCheck(engine, origin, rows, contentKeys(engine, origin, rows, keyFromContent));
  const packer = new CommitPacker();
  let seen = 0;
  const onWarning = (message: string) => check.warnings.add(message);
  for await (const { records, rejected } of readRecords(path, { ...reading, onWarning })) {
    for (const rejection of rejected) check.reject(rejection);
    for (const row of records) {
      if (++seen % ROWS_A_TURN === 0) await nextTurn();
      const prepared = check.prepare(row);
      if (prepared) packer.add(prepared);
      if (packer.count >= engine.schema.commitSize || packer.length >= COMMIT_BYTES) yield packer.take();
    }
  }
  if (packer.count > 0) yield packer.take();
  const { accepted, rejected, rejectedCount, warnings } = check;
  return { accepted, rejected: rejected.toSorted((x, y) => x.line - y.line), rejectedCount, warnings: warnings.list() };
}
