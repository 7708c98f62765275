// The pairs to learn from: a weighted sample of all pairs, dense where two records share a rare key and thin elsewhere.
// As the weights add up to all pairs, what is learned does not depend on the indexes chosen later.
// Horvitz and Thompson, "A generalization of sampling without replacement from a finite universe", 1952.
import { eachShared } from "./field-keys.ts";
import { randomNumbers } from "./numbers.ts";

const RANDOM_SHARE = 0.12;

export interface Pairs {
  a: number[];
  b: number[];
  /** How many pairs of the whole each stands for. */
  weight: number[];
  /** How many pairs of the sampled records. */
  copies: number[];
}

interface Block {
  records: number[];
  pairs: number;
  rate: number;
}

export function pickPairs({ a, b, weight, copies }: Pairs, picked: number[]): Pairs {
  const pick = (values: number[]) => picked.map((pair) => values[pair]!);
  return { a: pick(a), b: pick(b), weight: pick(weight), copies: pick(copies) };
}

function blockOf(records: number[], { systems, isAcross }: DrawOptions): Block {
  const all = (records.length * (records.length - 1)) / 2;
  if (!systems) return { records, pairs: all, rate: 1 };
  const seen: number[] = [];
  let within = 0;
  for (const record of records) {
    const system = systems[record]!;
    within += seen[system] ?? 0;
    seen[system] = (seen[system] ?? 0) + 1;
  }
  return { records, pairs: isAcross ? all - within : within, rate: 1 };
}

/** Each block gives about the same number of pairs for each of its records, or all that it has. */
function setRates(blocks: Block[], budget: number): void {
  const drawn = (each: number) =>
    blocks.reduce((sum, { records, pairs }) => sum + Math.min(pairs, each * records.length), 0);
  let each = 256;
  while (drawn(each) > budget) each *= 0.8;
  for (const block of blocks) block.rate = Math.min(1, (each * block.records.length) / block.pairs);
}

function drawFrom({ records, rate }: Block, random: () => number, take: (a: number, b: number) => void): void {
  const gap = rate >= 1 ? () => 1 : () => 1 + Math.floor(Math.log(random()) / Math.log1p(-rate));
  for (let later = 1, earlier = gap() - 1; ; earlier += gap()) {
    while (earlier >= later && later < records.length) earlier -= later++;
    if (later >= records.length) return;
    take(records[earlier]!, records[later]!);
  }
}

export interface DrawOptions {
  budget: number;
  /** Each record's system. With it, only pairs across systems are drawn, or only those within one. */
  systems: Int32Array | undefined;
  isAcross: boolean;
  pairWeight: (a: number, b: number) => number;
}

export function drawPairs(recordCount: number, keyRecords: number[][], options: DrawOptions): Pairs {
  const { budget, systems, isAcross, pairWeight } = options;
  const everyone = blockOf([...Array(recordCount).keys()], options);
  const isSmall = everyone.pairs <= budget;
  const blocks = isSmall ? [] : keyRecords.map((records) => blockOf(records, options)).filter(({ pairs }) => pairs > 0);
  setRates(blocks, (1 - RANDOM_SHARE) * budget);
  if (!isSmall) everyone.rate = (RANDOM_SHARE * budget) / everyone.pairs;
  blocks.push(everyone);

  const blocksOf = Array.from({ length: recordCount }, (): number[] => []);
  blocks.forEach(({ records }, block) => records.forEach((record) => blocksOf[record]!.push(block)));
  const pairs: Pairs = { a: [], b: [], weight: [], copies: [] };
  const taken = new Set<number>();
  let missed = 1;
  const miss = (block: number) => void (missed *= 1 - blocks[block]!.rate);
  const take = (a: number, b: number) => {
    if ((systems && (systems[a] !== systems[b]) !== isAcross) || taken.has(a * recordCount + b)) return;
    taken.add(a * recordCount + b);
    missed = 1;
    eachShared(blocksOf[a]!, blocksOf[b]!, miss);
    pairs.a.push(a);
    pairs.b.push(b);
    pairs.copies.push(1 / (1 - missed));
    pairs.weight.push(pairWeight(a, b) / (1 - missed));
  };
  const random = randomNumbers();
  for (const block of blocks) drawFrom(block, random, take);
  return pairs;
}
