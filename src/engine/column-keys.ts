// The keys of one purpose column: order-free combinations of its tokens' codes.
import type { KeyParts, Matcher } from "./classes/types.ts";

const MOST_VALUE_KEYS = 64;
const MOST_LIST_KEYS = 256;

export type KeyReader = Pick<Matcher, "keyParts" | "exactKeys">;

/** Reads a value once, however many indexes in a row ask for its parts. */
export function rememberingLast(matcher: KeyReader): KeyReader {
  let last: string | undefined;
  let parts: KeyParts;
  return {
    exactKeys: (standard) => matcher.exactKeys(standard),
    keyParts(standard) {
      if (standard !== last) parts = matcher.keyParts(standard);
      last = standard;
      return parts;
    },
  };
}

export interface KeyShape {
  exact: boolean;
  minWidth: number;
  maxWidth: number;
}

const bounded = (keys: string[]): string[] =>
  keys.length < 2 ? keys : keys.slice(0, MOST_VALUE_KEYS).filter((key, at) => keys.indexOf(key) === at);

/** Adds `width` codes of different tokens to `chosen` in every way, using the most telling tokens first. */
function combine(tokens: string[][], below: number, width: number, chosen: string[], keys: string[]): void {
  if (width === 0) return void keys.push(chosen.length === 1 ? chosen[0]! : chosen.toSorted().join(" "));
  for (let last = width - 1; last < below; last++) {
    for (const code of tokens[last]!) {
      if (keys.length >= MOST_VALUE_KEYS) return;
      chosen.push(code);
      combine(tokens, last, width - 1, chosen, keys);
      chosen.pop();
    }
  }
}

export function valueKeys(matcher: KeyReader, standard: string, { exact, minWidth, maxWidth }: KeyShape): string[] {
  if (exact) return bounded(matcher.exactKeys(standard));
  const parts = matcher.keyParts(standard);
  if (parts.tokens.length === 1 && parts.whole.length === 0) return bounded(parts.tokens[0]!);
  const tokens = parts.tokens.filter((codes) => codes.length > 0);
  const keys = parts.whole.slice(0, MOST_VALUE_KEYS);
  const widest = Math.min(maxWidth, tokens.length);
  for (let width = Math.max(1, Math.min(minWidth, widest)); width <= widest; width++) {
    combine(tokens, tokens.length, width, [], keys);
  }
  return bounded(keys);
}

/** Several values take turns, so that each keeps its best keys within the bound. */
export function columnKeys(matcher: KeyReader, values: readonly string[], shape: KeyShape): string[] {
  if (values.length === 1) return valueKeys(matcher, values[0]!, shape);
  const lists = values.map((value) => valueKeys(matcher, value, shape));
  const keys = new Set<string>();
  for (let turn = 0; turn < MOST_VALUE_KEYS; turn++) {
    for (const list of lists) if (turn < list.length && keys.size < MOST_LIST_KEYS) keys.add(list[turn]!);
  }
  return [...keys];
}
