// A file's records while they wait for their commit. As objects, so many would outlive the nursery, and collecting
// them would take as long as preparing them. Packed, a part is one text and one list of numbers.
import type { Engine, Identity } from "../../../engine/types.ts";
import type { RejectedRow } from "../../../store/records/rejected-rows.ts";
import type { PreparedRecord } from "../prepare.ts";

const RECORDS_A_PART = 1000;
const NO_DIGEST = -1;

interface Part {
  text: string;
  /** For each record: its digest, how many keys it has, the keys, and the length of each of its texts. */
  numbers: Float64Array;
}

type Packable = Pick<PreparedRecord, "identity" | "body" | "profile">;

function pack(records: Packable[]): Part {
  const texts: string[] = [];
  const numbers: number[] = [];
  for (const { identity, body, profile } of records) {
    numbers.push(profile.digest ?? NO_DIGEST, profile.keys.length);
    for (const key of profile.keys) numbers.push(key);
    for (const text of [identity.table, identity.system, identity.key, body, profile.content]) {
      texts.push(text);
      numbers.push(text.length);
    }
  }
  return { text: texts.join(""), numbers: new Float64Array(numbers) };
}

export interface Refusal extends RejectedRow {
  identity: Identity | undefined;
}

export interface PackedCommit {
  parts: Part[];
  rejected: Refusal[];
  /** How many rows were passed over, as they are known to be stored already. */
  unchanged: number;
}

function unpack({ text, numbers }: Part, engine: Engine): PreparedRecord[] {
  const records: PreparedRecord[] = [];
  let [at, end] = [0, 0];
  const nextText = () => text.slice(end, (end += numbers[at++]!));
  while (at < numbers.length) {
    const digest = numbers[at++]!;
    const keys: number[] = [];
    for (let left = numbers[at++]!; left > 0; left--) keys.push(numbers[at++]!);
    const identity = { table: nextText(), system: nextText(), key: nextText() };
    const body = nextText();
    const profile = { content: nextText(), digest: digest === NO_DIGEST ? null : digest, keys };
    records.push({ expected: undefined, identity, body, engine, profile });
  }
  return records;
}

/** `engine` is the one that prepared them. */
export function* partsOf(commit: PackedCommit, engine: Engine): Generator<PreparedRecord[]> {
  for (const part of commit.parts) yield unpack(part, engine);
}

export class CommitPacker {
  /** How many rows it holds, good or bad, and their length. */
  count = 0;
  length = 0;
  #commit: PackedCommit = { parts: [], rejected: [], unchanged: 0 };
  readonly #open: Packable[] = [];

  get isEmpty(): boolean {
    return this.count + this.#commit.unchanged === 0;
  }

  add(record: Packable): void {
    this.count += 1;
    this.length += record.body.length;
    if (this.#open.push(record) === RECORDS_A_PART) this.#commit.parts.push(pack(this.#open.splice(0)));
  }

  reject(row: Refusal): void {
    this.count += 1;
    this.length += row.cells?.length ?? 0;
    this.#commit.rejected.push(row);
  }

  passUnchanged(): void {
    this.#commit.unchanged += 1;
  }

  /** What was added since the last call. */
  take(): PackedCommit {
    const commit = this.#commit;
    if (this.#open.length > 0) commit.parts.push(pack(this.#open.splice(0)));
    this.#commit = { parts: [], rejected: [], unchanged: 0 };
    this.count = this.length = 0;
    return commit;
  }
}
