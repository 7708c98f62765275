import { isHan } from "../../text/fold.ts";
import { withinSlips } from "../value/slips.ts";
import { startsWithDigit } from "./details.ts";
import type { Street } from "./street.ts";

/** How alike two streets' names are, from 0 to 1, and the words of each that turned out to follow the name. */
export interface StreetMatch {
  likeness: number;
  restA: readonly string[];
  restB: readonly string[];
  /** Whether the type, or the direction, was found inside the other's name, and so needs no comparing. */
  hasType: boolean;
  hasDirection: boolean;
}

const match = (likeness: number, more?: Partial<StreetMatch>): StreetMatch => ({
  likeness,
  restA: [],
  restB: [],
  hasType: false,
  hasDirection: false,
  ...more,
});

const SAME = match(1);
const SAME_SPELT = match(1, { hasDirection: true });
const TYPE_IN_NAME = match(0.88, { hasType: true });
const SPLIT = match(0.97);
export const UNLIKE = match(0);

const withoutUmlauts = (name: string): string => name.replace(/(?<=[AOU])E|(?<=A)A/g, "");

function nameLikeness(a: string, b: string): number {
  if (a === b) return 1;
  if (a === "" || b === "" || startsWithDigit(a) || startsWithDigit(b)) return 0;
  // One Han character is a whole word, but the province and the city may be left off the front.
  if (isHan(a) || isHan(b)) return Math.min(a.length, b.length) >= 3 && (a.endsWith(b) || b.endsWith(a)) ? 0.88 : 0;
  const longer = Math.max(a.length, b.length);
  if (longer < 3 || !withinSlips(a, b, 2)) return 0;
  if (a.length !== b.length && withoutUmlauts(a) === withoutUmlauts(b)) return 0.97;
  if (!withinSlips(a, b, 1)) return longer >= 13 ? 0.75 : longer >= 10 ? 0.68 : longer >= 7 ? 0.55 : 0;
  if (longer >= 6) return 0.88;
  // Short names are often one letter from other real ones: Mill and Hill.
  return longer === 5 || (longer === 4 && a[0] === b[0]) ? 0.8 : 0.62;
}

/** For a name that ran into its type, or whose type was mistyped: LARCHST, LARCHS TREET. */
function likenessWithType(written: string, { name, type }: Street): number {
  if (type === "" || written.length <= name.length) return 0;
  const ending = written.startsWith(name) ? written.slice(name.length) : undefined;
  const isShortType = ending !== undefined && ending.length <= 3 && (ending[0] === type[0] || ending[1] === type[0]);
  return isShortType || withinSlips(written, name + type, 1) ? 0.88 : 0;
}

/** Tries each place where the first street's name may end. */
function bestEnding(names: readonly string[], isOpen: boolean, other: Street, otherName: string): StreetMatch {
  let best = UNLIKE;
  let written = "";
  for (const [at, word] of names.entries()) {
    written += word;
    if (!isOpen && at < names.length - 1) continue;
    const typed = isOpen ? likenessWithType(written, other) : 0;
    const likeness = Math.max(typed, nameLikeness(written, otherName));
    // A later word that is the mistyped type explains more than a town would.
    if (likeness > best.likeness || (typed > 0 && !best.hasType)) {
      best = match(likeness, { restA: names.slice(at + 1), hasType: typed > 0 });
    }
  }
  return best;
}

/** For V HUGO, or HUGO alone, against VICTOR HUGO. */
function shortenedLikeness(a: readonly string[], b: readonly string[]): number {
  const last = a.at(-1) ?? "";
  if (last !== b.at(-1) || last.length < 4) return 0;
  if (a.length !== b.length) return Math.min(a.length, b.length) === 1 ? 0.68 : 0;
  return a.every((word, at) => word.startsWith(b[at] ?? "") || b[at]?.startsWith(word)) ? 0.86 : 0;
}

/** For COTTAGE GROVE AVENUE against COTTAGE GROVE. */
const endsInTypeOf = (long: Street, short: Street): boolean =>
  long.name.length === short.name.length + short.type.length && long.name === short.name + short.type;

/** For NORTH STREET against NORTH STRET, which reads as a street called Stret. */
const isNamedAfterDirection = (street: Street, mistyped: Street): boolean =>
  street.name === mistyped.direction && street.type !== "" && withinSlips(street.type, mistyped.names[0] ?? "", 1);

export function compareStreets(a: Street, b: Street): StreetMatch {
  if (a.name === b.name) return a.name === "" ? UNLIKE : SAME;
  if (a.spelt === b.spelt) return a.direction === b.direction ? SPLIT : SAME_SPELT;
  if (endsInTypeOf(a, b) || endsInTypeOf(b, a)) return TYPE_IN_NAME;
  if (isNamedAfterDirection(a, b) || isNamedAfterDirection(b, a))
    return match(0.88, { hasType: true, hasDirection: true });

  // The town that two open names end in must not make them alike.
  let shared = 0;
  const most = a.isOpen && b.isOpen ? Math.min(a.names.length, b.names.length) - 1 : 0;
  while (shared < most && a.names.at(-1 - shared) === b.names.at(-1 - shared)) shared += 1;
  const namesA = a.names.slice(0, a.names.length - shared);
  const namesB = b.names.slice(0, b.names.length - shared);

  const forward = bestEnding(namesA, a.isOpen, b, namesB.join(""));
  const backward = bestEnding(namesB, b.isOpen, a, namesA.join(""));
  const shortened = shortenedLikeness(a.names, b.names);
  if (shortened > Math.max(forward.likeness, backward.likeness)) return match(shortened);
  if (backward.likeness > forward.likeness) return { ...backward, restA: [], restB: backward.restA };
  return forward;
}
