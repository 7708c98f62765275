// Every index worth considering, with the pairs that it would find and the keys that it would cost at full size.
import { ROLES } from "../roles.ts";
import { eachShared, TWO_WORDS, type FieldKeys } from "../fit/field-keys.ts";
import type { Fitted } from "../fit/fit.ts";
import type { FitInput } from "../fit/input.ts";
import { randomNumbers } from "../fit/numbers.ts";
import type { Pairs } from "../fit/pairs.ts";

const THRESHOLDS = [100, 20, 1000];
const TWO_FIELD_THRESHOLDS = [100, 20];
/** What a fuzzy key of a value of several words counts as, since the value must be parsed and its words sounded. */
const SLOW_KEY = 1.5;
const RECORDS_TO_COUNT_KEYS = 1000;
/** The share of near values that a fuzzy key is believed to bring together: of one word, and of several. */
const NEAR_FOUND = { word: 0.5, phrase: 0.95 };

/** Matches imagined from the model stand for those that were not drawn, and those still to come. They are numbered last. */
export const IMAGINED_MATCHES = 1000;

type Ends = Pick<Pairs, "a" | "b">;

export interface IndexOption {
  keyed: FieldKeys[];
  threshold: number;
  found: number[];
  keys: number;
}

/** How many records of the whole have each key. */
function keySizes({ records }: FieldKeys, { sample, recordCount }: FitInput): number[] {
  const { draws, drawCount } = sample;
  if (draws.length >= recordCount) return records.map(({ length }) => length);
  const lastKeyOf = new Int32Array(drawCount).fill(-1);
  return records.map((members, key) => {
    // A key seen in two draws may be in two only.
    let seen = -2;
    for (const member of members) {
      if (lastKeyOf[draws[member]!] !== key) seen++;
      lastKeyOf[draws[member]!] = key;
    }
    return Math.max(members.length, (seen * recordCount) / drawCount);
  });
}

/** For each pair, the size of the rarest key that the two share; 0 where they share none. */
function rarestShared(
  keys: FieldKeys,
  input: FitInput,
  pairs: Ends,
  luck: number[],
  { same, unlike }: Fitted["agreement"][number],
  isPhrase: boolean,
): Float32Array {
  const { ofRecord, field, shape } = keys;
  const sizes = keySizes(keys, input);
  const rarest = new Float32Array(pairs.a.length + IMAGINED_MATCHES);
  let pair = 0;
  const note = (key: number) => void (rarest[pair] = Math.min(rarest[pair] || Infinity, sizes[key]!));
  for (; pair < pairs.a.length; pair++) eachShared(ofRecord[pairs.a[pair]!]!, ofRecord[pairs.b[pair]!]!, note);
  const near = (1 - same - unlike) * (shape.exact ? 0 : isPhrase ? NEAR_FOUND.phrase : NEAR_FOUND.word);
  const filled = ofRecord.length > 0 ? ofRecord.filter(({ length }) => length > 0).length / ofRecord.length : 1;
  for (let match = 0; match < IMAGINED_MATCHES; match++, pair++) {
    if (luck[field * IMAGINED_MATCHES + match]! < filled * (same + near)) {
      // With no record to go by, the match is taken to have a rare key.
      if (ofRecord.length === 0) rarest[pair] = 1;
      else ofRecord[match % ofRecord.length]!.forEach(note);
    }
  }
  return rarest;
}

export function indexOptions(input: FitInput, fitted: Fitted): IndexOption[] {
  const { recordCount, profiles, fields } = input;
  const counted = Math.min(profiles.length, RECORDS_TO_COUNT_KEYS);
  const hasPhrases = (field: number) => fitted.keys.some((keys) => keys.field === field && keys.shape === TWO_WORDS);
  const isSlow = ({ field, shape }: FieldKeys) => !shape.exact && hasPhrases(field);
  const keyCount = (one: FieldKeys, other?: FieldKeys) => {
    let keys = 0;
    for (let at = 0; at < counted; at++) keys += one.ofRecord[at]!.length * (other?.ofRecord[at]!.length ?? 1);
    return ((isSlow(one) || (other && isSlow(other)) ? SLOW_KEY : 1) * recordCount * keys) / (counted || 1);
  };
  const { idlePairs = { a: [], b: [] } } = fitted;
  const pairs = { a: fitted.pairs.a.concat(idlePairs.a), b: fitted.pairs.b.concat(idlePairs.b) };
  const luck = Array.from({ length: fields.length * IMAGINED_MATCHES }, randomNumbers());
  const sources = fitted.keys.map((keys) => {
    const sizes = rarestShared(keys, input, pairs, luck, fitted.agreement[keys.field]!, hasPhrases(keys.field));
    const sharing: number[] = [];
    for (let pair = 0; pair < sizes.length; pair++) if (sizes[pair]! > 0) sharing.push(pair);
    return { keys, sizes, sharing };
  });
  // A label or a year is rare only while the records are few.
  const isWeak = ({ field }: FieldKeys) => ROLES[fields[field]!.role].isWeak && fields[field]!.role !== "text";
  const areAllWeak = fitted.keys.every(isWeak);
  return sources.flatMap(({ keys, sizes, sharing }, at): IndexOption[] => [
    ...(isWeak(keys) && !areAllWeak ? [] : THRESHOLDS).map((threshold) => ({
      keyed: [keys],
      threshold,
      found: sharing.filter((pair) => sizes[pair]! <= threshold),
      keys: keyCount(keys),
    })),
    ...sources
      .slice(at + 1)
      .filter((other) => other.keys.field !== keys.field && other.keys.shape.exact === keys.shape.exact)
      .filter((other) => areAllWeak || !isWeak(keys) || !isWeak(other.keys))
      .flatMap((other) => {
        const fewer = sharing.length < other.sharing.length ? sharing : other.sharing;
        const both = fewer.filter((pair) => sizes[pair]! > 0 && other.sizes[pair]! > 0);
        const count = keyCount(keys, other.keys);
        // A key holds the strangers that chance puts there, and the entity's own records.
        const sizeOf = (pair: number) => (sizes[pair]! * other.sizes[pair]!) / recordCount + 2 * fitted.entitySize;
        return TWO_FIELD_THRESHOLDS.map((threshold) => ({
          keyed: [keys, other.keys],
          threshold,
          found: both.filter((pair) => sizeOf(pair) <= threshold),
          keys: count,
        }));
      }),
  ]);
}
