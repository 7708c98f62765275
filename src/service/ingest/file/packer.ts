import type { Identity } from "../../../engine/types.ts";
import type { RejectedRow } from "../../../store/records/rejected-rows.ts";

export interface Refusal extends RejectedRow {
  identity: Identity | undefined;
}

/** The rows that are not to be stored. */
export interface Unstored {
  rejected: Refusal[];
  /** How many rows were passed over, as they are known to be stored already. */
  unchanged: number;
}

/** Gathers a file's rows for one transaction. */
export abstract class Packer<Packed> {
  /** How many rows it holds, good or bad, and their length. */
  count = 0;
  length = 0;
  #unstored: Unstored = { rejected: [], unchanged: 0 };

  get isEmpty(): boolean {
    return this.count + this.#unstored.unchanged === 0;
  }

  reject(row: Refusal): void {
    this.countRow(row.cells ?? "");
    this.#unstored.rejected.push(row);
  }

  passUnchanged(): void {
    this.#unstored.unchanged += 1;
  }

  /** What was added since the last call. */
  take(): Packed {
    const packed = this.pack(this.#unstored);
    this.#unstored = { rejected: [], unchanged: 0 };
    this.count = this.length = 0;
    return packed;
  }

  protected countRow(text: string): void {
    this.count += 1;
    this.length += text.length;
  }

  /** Packs the good rows with these, and forgets them. */
  protected abstract pack(unstored: Unstored): Packed;
}
