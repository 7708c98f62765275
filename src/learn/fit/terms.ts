// The frequencies that a model freezes. Only terms common enough to name nobody are kept.
import { splitHan } from "../../engine/text/tokens.ts";
import type { LearnedComparison } from "../../schema/learned-model.ts";

const LEAST_VALUES_A_WORD = 5;
const MOST_TERMS = 1500;
/** The values of one group are within this factor of each other in frequency. */
const GROUP_WIDTH = 2.5;

const byFrequency = (counts: Map<string, number>, least: number): [string, number][] =>
  [...counts]
    .filter(([, count]) => count >= least)
    .sort(([a, ofA], [b, ofB]) => ofB - ofA || (a < b ? -1 : 1))
    .slice(0, MOST_TERMS);

/** In how many draws each term occurs. */
function countByDraw(termsOfRecords: string[][], draws: Int32Array): Map<string, number> {
  const seen = new Map<string, Set<number>>();
  termsOfRecords.forEach((terms, record) => {
    for (const term of terms) seen.set(term, (seen.get(term) ?? new Set<number>()).add(draws[record]!));
  });
  return new Map([...seen].map(([term, { size }]) => [term, size]));
}

/** Inverse document frequencies over distinct values, as shares of a rare word's. */
export function commonWords(
  values: string[][],
  draws: Int32Array,
  wordsOf: (value: string) => string[],
): NonNullable<LearnedComparison["commonWords"]> {
  const distinct = new Set<string>();
  const isNew = (value: string) => distinct.size < distinct.add(value).size;
  const counts = countByDraw(
    values.map((own) => own.filter(isNew).flatMap(wordsOf)),
    draws,
  );
  const size = distinct.size + 20;
  const groups = new Map<number, string[]>();
  for (const [word, count] of byFrequency(counts, LEAST_VALUES_A_WORD)) {
    const weight = Math.max(1, Math.round((20 * Math.log(size / count)) / Math.log(size / 2))) / 20;
    groups.set(weight, [...(groups.get(weight) ?? []), word]);
  }
  return [...groups].map(([weight, words]) => ({ words: words.join(" "), weight }));
}

export interface ValueGroup {
  values: string[];
  /** The share of records that have one of the values, and of pairs that have the same one by chance. */
  share: number;
  byChance: number;
}

/** The values that occur in at least `least` draws, in groups of like frequency, the commonest first. */
export function commonValues(values: string[][], draws: Int32Array, least: number): ValueGroup[] {
  const counts = countByDraw(
    values.map((own) => own.slice(0, 1)),
    draws,
  );
  let total = 0;
  for (const count of counts.values()) total += count;
  const groups: ValueGroup[] = [];
  let most = Infinity;
  for (const [value, count] of byFrequency(counts, least)) {
    if (count * GROUP_WIDTH < most) {
      groups.push({ values: [], share: 0, byChance: 0 });
      most = count;
    }
    const group = groups.at(-1)!;
    group.values.push(value);
    group.share += count / total;
    group.byChance += (count / total) ** 2;
  }
  return groups;
}

/** The chance that two different items of a list are equal. */
function sameByChance(items: string[]): number {
  const counts = new Map<string, number>();
  let pairs = 0;
  for (const item of items) {
    const earlier = counts.get(item) ?? 0;
    pairs += earlier;
    counts.set(item, earlier + 1);
  }
  return pairs && (2 * pairs) / (items.length * (items.length - 1));
}

/** How often two people would have one full name, were the first words dealt out afresh among the names. */
export function namesakeRate(values: string[][]): number {
  const names = [...new Set(values.flatMap((own) => own.slice(0, 1)))].map((name) => splitHan(name.split(" ")));
  return sameByChance(names.map((words) => words[0]!)) * sameByChance(names.map((words) => words.slice(1).join()));
}
