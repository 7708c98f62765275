import type { Identity } from "../engine/types.ts";

/** UTF-16 puts surrogates before U+E000 to U+FFFF; UTF-8 puts the characters that they stand for last. */
const byteRank = (unit: number): number => (unit < 0xd800 ? unit : unit < 0xe000 ? unit + 0x2000 : unit - 0x800);

/** The order of the texts' UTF-8 bytes, which is also PostgreSQL's under the C collation. */
export function compareBytes(a: string, b: string): number {
  if (a === b) return 0;
  const shorter = Math.min(a.length, b.length);
  for (let at = 0; at < shorter; at++) {
    const [left, right] = [a.charCodeAt(at), b.charCodeAt(at)];
    if (left !== right) return byteRank(left) - byteRank(right);
  }
  return a.length - b.length;
}

export const compareIdentities = (a: Identity, b: Identity): number =>
  compareBytes(a.table, b.table) || compareBytes(a.system, b.system) || compareBytes(a.key, b.key);
