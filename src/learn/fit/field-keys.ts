// The keys that each field would give the sampled records, in each way that an index can key it.
import { columnKeys, type KeyShape } from "../../engine/column-keys.ts";
import type { ScoredColumn } from "../../engine/scorer.ts";
import { packValues } from "../../engine/side.ts";
import type { Profile } from "../../engine/types.ts";
import type { MatchClassName } from "../../schema/types.ts";

export const WHOLE: KeyShape = { exact: true, minWidth: 1, maxWidth: 1 };
export const ONE_WORD: KeyShape = { exact: false, minWidth: 1, maxWidth: 1 };
export const TWO_WORDS: KeyShape = { exact: false, minWidth: 2, maxWidth: 2 };

const WORDY: MatchClassName[] = ["MatchText", "MatchCompanyName", "MatchPersonName", "MatchAddress"];

export interface FieldKeys {
  field: number;
  shape: KeyShape;
  /** Each record's keys, as rising numbers. */
  ofRecord: number[][];
  /** Each key's records, in rising order. */
  records: number[][];
}

export function keyField(profiles: Profile[], column: ScoredColumn, field: number, shape: KeyShape): FieldKeys {
  const numbers = new Map<string, number>();
  const known = new Map<string, number[]>();
  const records: number[][] = [];
  const numberOf = (key: string): number => {
    if (!numbers.has(key)) numbers.set(key, records.push([]) - 1);
    return numbers.get(key)!;
  };
  const ofRecord = profiles.map(({ values }, record) => {
    const own = values[column.position]!;
    const cell = packValues(own);
    let keys = known.get(cell);
    if (!keys)
      known.set(
        cell,
        (keys = columnKeys(column.matcher, own, shape)
          .map(numberOf)
          .sort((a, b) => a - b)),
      );
    for (const key of keys) records[key]!.push(record);
    return keys;
  });
  return { field, shape, ofRecord, records };
}

export function shapesFor(profiles: Profile[], column: ScoredColumn): KeyShape[] {
  const values = profiles.slice(0, 1000).flatMap((profile) => profile.values[column.position]!);
  const hasPhrases = values.filter((value) => value.includes(" ")).length > values.length / 2;
  return hasPhrases && WORDY.includes(column.matchClass) ? [WHOLE, ONE_WORD, TWO_WORDS] : [WHOLE, ONE_WORD];
}

/** Calls `visit` with each number that two rising lists share. */
export function eachShared(a: readonly number[], b: readonly number[], visit: (shared: number) => void): void {
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = a[i]! - b[j]!;
    if (difference === 0) visit(a[i]!);
    if (difference <= 0) i++;
    if (difference >= 0) j++;
  }
}
