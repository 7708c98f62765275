// A file's records while they wait for their commit. As objects, so many would outlive the nursery, and collecting
// them would take as long as preparing them. Packed, a part is one text and one list of numbers.
import type { Engine } from "../../../engine/types.ts";
import type { PreparedRecord } from "../prepare.ts";
import { Packer, type Unstored } from "./packer.ts";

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

export interface PackedCommit extends Unstored {
  parts: Part[];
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

export class CommitPacker extends Packer<PackedCommit> {
  readonly #parts: Part[] = [];
  readonly #open: Packable[] = [];

  add(record: Packable): void {
    this.countRow(record.body);
    if (this.#open.push(record) === RECORDS_A_PART) this.#parts.push(pack(this.#open.splice(0)));
  }

  protected pack(unstored: Unstored): PackedCommit {
    if (this.#open.length > 0) this.#parts.push(pack(this.#open.splice(0)));
    return { ...unstored, parts: this.#parts.splice(0) };
  }
}
