// Chooses how each field is compared, and compares the drawn pairs in that way.
import { compileMeasure, measure, SAME, type Method } from "../../engine/learned/measure.ts";
import { wordsOfName } from "../../engine/learned/names.ts";
import { wordsOf } from "../../engine/learned/words.ts";
import { RecordPair } from "../../engine/pair.ts";
import { MISSING } from "../../engine/scorer.ts";
import { profileSides } from "../../engine/side.ts";
import type { Profile } from "../../engine/types.ts";
import { DIFFERENCES } from "../../schema/learned-model.ts";
import { isAmong } from "../priors/index.ts";
import type { Role } from "../roles.ts";
import { valuesOf, type FitField, type FitInput } from "./input.ts";
import type { Pairs } from "./pairs.ts";
import { commonWords } from "./terms.ts";

/** A longer text repeats the name, and not the name it. */
const MOST_WORDS_REPEATED = 7;
/** One field implies another where this share of the non-matches that agree in it agree in the other too. */
const IMPLIES = { share: 0.85, leastPairs: 20, mostByChance: 0.7 };
const LIKE_NAMES = 70;

const SWAPS: Partial<Record<Role, Role>> = { givenName: "surname", surname: "givenName" };

export function methodOf(field: FitField, { fields, profiles, sample }: FitInput): Method {
  const { purpose, role, method } = field;
  const swapsWith = fields.find((other) => other.role === SWAPS[role])?.purpose.purposeName;
  const isShort = (other: FitField) => {
    const values = valuesOf(profiles.slice(0, 500), other).flat();
    return values.join(" ").split(" ").length <= MOST_WORDS_REPEATED * values.length;
  };
  const mayRepeat = fields
    .filter((other) => method === "name" && isAmong(other.role, "authors text label variant") && isShort(other))
    .map((other) => other.purpose.purposeName);
  const split = method === "name" ? (value: string) => wordsOfName(purpose.columns[0]!, value) : wordsOf;
  const isByWords = method === "name" || method === "words";
  return {
    purposeName: purpose.purposeName,
    role,
    method,
    ...(swapsWith && { swapsWith }),
    ...(mayRepeat.length > 0 && { mayRepeat }),
    ...(isByWords && { commonWords: commonWords(valuesOf(profiles, field), sample.draws, split) }),
  };
}

/** By field, then pair. MISSING where there is no score, or no difference. */
export interface Compared {
  scores: Int8Array[];
  /** Places in DIFFERENCES. Only names of things have any. */
  differences: (Int8Array | undefined)[];
}

export function comparePairs(
  { engine }: FitInput,
  methods: Method[],
  profiles: Profile[],
  { a, b }: Pick<Pairs, "a" | "b">,
): Compared {
  const measures = methods.map((method) => compileMeasure(method, engine.purposes));
  const sides = profiles.map(profileSides(engine.parts.columns.length, profiles.length + 1000));
  const scores = methods.map(() => new Int8Array(a.length));
  const differences = methods.map(({ method }) => (method === "name" ? new Int8Array(a.length) : undefined));
  let pair: RecordPair | undefined;
  for (let at = 0; at < a.length; at++) {
    const [left, right] = [sides[a[at]!]!, sides[b[at]!]!];
    pair = pair?.reset(left, right) ?? new RecordPair(left, right);
    for (let field = 0; field < measures.length; field++) {
      const score = (scores[field]![at] = measure(pair, measures[field]!));
      const ways = differences[field];
      if (ways) ways[at] = DIFFERENCES.indexOf(measures[field]!.difference(pair, score)!);
    }
  }
  return { scores, differences };
}

/** For each field, those that settle it: a seat its region, a batch its clerk. Together they are one piece of evidence. */
export function implyingFields(fields: FitField[], { weight }: Pairs, scores: Int8Array[]): number[][] {
  const names = scores.filter((_, field) => isAmong(fields[field]!.role, "givenName personName thing"));
  const related = [...fields.keys()].filter((field) => isAmong(fields[field]!.role, "context area home phone url"));
  // Matches agree in everything, so only pairs with unlike names can show what goes with what.
  const apart = [...weight.keys()].filter((pair) =>
    names.some((name) => name[pair]! !== MISSING && name[pair]! < LIKE_NAMES),
  );
  const agreement = (field: number, pairs: number[]) => {
    let [count, all, same] = [0, 0, 0];
    for (const pair of pairs) {
      if (scores[field]![pair] === MISSING) continue;
      count++;
      all += weight[pair]!;
      if (scores[field]![pair] === SAME) same += weight[pair]!;
    }
    return count < IMPLIES.leastPairs ? 0 : same / all;
  };
  const byChance = new Map(related.map((field) => [field, agreement(field, apart)]));
  const agreeing = new Map(related.map((field) => [field, apart.filter((pair) => scores[field]![pair] === SAME)]));
  const finestFirst = related.toSorted((a, b) => byChance.get(a)! - byChance.get(b)!);
  return fields.map(({ role }, field) =>
    isAmong(role, "context area postcode") && byChance.get(field)! < IMPLIES.mostByChance
      ? finestFirst
          .slice(0, finestFirst.indexOf(field))
          .filter((finer) => agreement(field, agreeing.get(finer)!) >= IMPLIES.share)
      : [],
  );
}
