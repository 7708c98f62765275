import { startsWithDigit } from "./details.ts";
import {
  AS_TITLE,
  DIRECTIONS,
  FINAL_TYPES,
  LEADING_TYPES,
  PARTICLES,
  SHORT_LEADING_TYPES,
  TRAILING_TYPES,
} from "./words.ts";

export interface Street {
  /** The words of the name, without direction, type or particles. An ordinal is its number. */
  names: string[];
  /** Those words joined. */
  name: string;
  /** The name with its leading direction and particles, for NORTH POINT against NORTHPOINT. */
  spelt: string;
  type: string;
  direction: string;
  /** Whether nothing marks where the name ends, so that its last words may be a town. */
  isOpen: boolean;
  /** The place of the first word after the street. */
  end: number;
}

const endsName = (word: string | undefined): boolean => word === undefined || word === "," || isNumber(word);

/** Whether a word is a house number or a postcode, not an ordinal. */
export const isNumber = (word: string | undefined): boolean => startsWithDigit(word) && !word?.endsWith("TH");

/** In "Court Street" and "Cottage Grove Avenue" the first type is part of the name. */
const isTypeAt = (words: string[], at: number): boolean =>
  TRAILING_TYPES.has(words[at] ?? "") && (FINAL_TYPES.has(words[at] ?? "") || !TRAILING_TYPES.has(words[at + 1] ?? ""));

/** Whether a name follows, as it does after "Rue" in "Rue St Denis", but not after "Avenue" in "Avenue Road". */
function nameFollows(words: string[], at: number, limit: number): boolean {
  const next = words[at + 1];
  if (at + 1 >= limit || next === undefined || next === ",") return false;
  if (!TRAILING_TYPES.has(next)) return !isNumber(next) || next.length <= 3;
  if (AS_TITLE.has(next) && LEADING_TYPES.has(words[at] ?? "")) return !endsName(words[at + 2]);
  return DIRECTIONS.has(words[at] ?? "") && !FINAL_TYPES.has(next) ? TRAILING_TYPES.has(words[at + 2] ?? "") : false;
}

/** Whether a type closes the name, so that PLACE in "Place Farm Road" is no type. */
function typeFollows(words: string[], start: number, limit: number): boolean {
  for (let at = start; at < limit && !endsName(words[at]); at += 1) {
    if (FINAL_TYPES.has(words[at] ?? "") && !isSaint(words, at)) return true;
  }
  return false;
}

function addToName(street: Street, word: string): void {
  const plain = startsWithDigit(word) ? word.replace(/TH$/, "") : (AS_TITLE.get(word) ?? word);
  // A lone N or S inside a name was read as a direction, but may be a letter that a stray space cut off.
  street.spelt += street.name !== "" && DIRECTIONS.has(plain) ? plain.charAt(0) : plain;
  if (PARTICLES.has(plain)) return;
  // SAINT alone tells no street from another.
  street.names.push(street.names.at(-1) === "SAINT" ? street.names.pop() + plain : plain);
  street.name += plain;
}

/** Reads the street that starts at words[start] and ends before words[limit] at the latest. */
export function readStreet(words: string[], start: number, limit: number): Street {
  const street: Street = { names: [], name: "", spelt: "", type: "", direction: "", isOpen: true, end: start };
  let at = start;
  while (DIRECTIONS.has(words[at] ?? "") && (nameFollows(words, at, limit) || isSaint(words, at + 1))) {
    street.spelt = street.direction += words[at++];
  }
  const first = words[at] ?? "";
  const leadingType = LEADING_TYPES.has(first) ? first : SHORT_LEADING_TYPES.get(first);
  if (leadingType && nameFollows(words, at, limit) && !typeFollows(words, at + 1, limit)) {
    street.type = leadingType;
    at += 1;
  }

  for (; at < limit && words[at] !== ","; at += 1) {
    const word = words[at] ?? "";
    if (isNumber(word) && (street.name !== "" || word.length > 3)) break;
    if (street.type === "" && street.spelt.length > street.direction.length && isTypeAt(words, at)) {
      street.isOpen = false;
      street.type = word;
      at += 1;
      break;
    }
    if (street.name !== "" && DIRECTIONS.has(word) && (at + 1 === limit || endsName(words[at + 1]))) break;
    addToName(street, word);
  }

  while (at < limit && DIRECTIONS.has(words[at] ?? "")) street.direction += words[at++];
  if (street.name === "" && street.spelt !== "") street.names.push((street.name = street.spelt));
  street.end = at;
  return street;
}

/** Whether ST or DR starts a name here, as in "W St Charles Road". */
function isSaint(words: string[], at: number): boolean {
  return AS_TITLE.has(words[at] ?? "") && !endsName(words[at + 1]) && !DIRECTIONS.has(words[at + 1] ?? "");
}
