import { isHan } from "../../text/fold.ts";
import { fewestEdits } from "../../text/metrics.ts";
import { because, type Why } from "../value/kind.ts";
import { withinSlips } from "../value/slips.ts";
import { compareStreets, type StreetMatch, UNLIKE } from "./compare-streets.ts";
import type { Address } from "./parse.ts";

// Each part gives a factor from 0 to 1. One that contradicts takes the score below 70; one that is absent costs little.

function partFactor(a: string, b: string, absent: number, different: number, part: string, why: Why): number {
  if (a === b) return 1;
  why?.push(a && b ? `the ${part} differs: ${a} and ${b}` : `only one has a ${part}`);
  return a && b ? different : absent;
}

/** A far higher number after a hyphen is no range, but part of a number such as 12-140. */
const WIDEST_RANGE = 20;

function isInRange(one: Address, range: Address): boolean {
  const first = Number(range.house);
  const last = range.suffix.startsWith("-") ? Number(range.suffix.slice(1)) : NaN;
  return +one.house > first && +one.house <= last && last - first <= WIDEST_RANGE;
}

function houseFactor(a: Address, b: Address, why: Why): number {
  if (a.house === b.house) return partFactor(a.suffix, b.suffix, 0.82, 0.5, "house number's ending", why);
  if (!a.house || !b.house) return because(why, 0.75, "only one has a house number");
  if ((a.suffix && isInRange(b, a)) || (b.suffix && isInRange(a, b))) {
    return because(why, 0.82, "one house number is in the other's range");
  }
  const isSlip = Math.max(a.house.length, b.house.length) >= 3 && withinSlips(a.house, b.house, 1);
  return because(why, isSlip ? 0.6 : 0.45, "the house numbers differ");
}

/** Whether the first word, which is the most local, and half of all the letters are found among the other words. */
function isFoundAmong(words: readonly string[], others: readonly string[]): boolean {
  const joined = others.join("");
  let balance = 0;
  for (const word of words) {
    const isLong = word.length >= 4;
    const isFound =
      (isLong && joined.includes(word)) ||
      others.some((other) => other === word || (isLong && withinSlips(word, other, 1)));
    if (!isFound && word === words[0]) return false;
    balance += isFound ? word.length : -word.length;
  }
  return balance >= 0;
}

/** Undefined where one of the two says nothing. */
function agree(a: readonly string[], b: readonly string[]): boolean | undefined {
  if (a.length === 0 || b.length === 0) return undefined;
  return isFoundAmong(a, b) || isFoundAmong(b, a) || withinSlips(a.join(""), b.join(""), 1);
}

function placeFactor(a: Address, b: Address, { restA, restB }: StreetMatch, why: Why): number {
  const wordsA = restA.length > 0 ? [...restA, ...a.place] : a.place;
  const wordsB = restB.length > 0 ? [...restB, ...b.place] : b.place;
  const townsAgree = agree(wordsA, wordsB);
  if (a.zone && b.zone && !a.zone.includes(b.zone) && !b.zone.includes(a.zone))
    return because(why, 0.45, "the sectors differ");
  const hasPostcodes = a.postcode !== "" && b.postcode !== "";
  if (hasPostcodes && a.postcode !== b.postcode) {
    if (!withinSlips(a.postcode, b.postcode, 1)) return because(why, townsAgree ? 0.72 : 0.55, "the postcodes differ");
    return because(why, townsAgree === false ? 0.75 : 0.89, "the postcodes are one slip apart");
  }
  if (townsAgree === false) return because(why, hasPostcodes ? 0.88 : 0.62, "the towns differ");
  if (!a.house && !b.house && agree(a.building, b.building) === false)
    return because(why, 0.62, "the buildings differ");
  const isSame =
    a.postcode === b.postcode && a.zone === b.zone && isSameList(wordsA, wordsB) && isSameList(a.building, b.building);
  return isSame ? 1 : because(why, 0.95, "one says more about the place, or spells it otherwise");
}

const isSameList = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((word) => b.includes(word)) && b.every((word) => a.includes(word));

function streetFactor(a: Address, b: Address, match: StreetMatch, why: Why): number {
  // Without a comma, NORTH in "Larch Street North Shields" was read as the street's.
  const startsTown = a.street.direction === b.place[0] || b.street.direction === a.place[0];
  if (match.likeness < 1) why?.push(`the street names are alike: ${a.street.name} and ${b.street.name}`);
  return (
    match.likeness *
    (match.hasType ? 1 : partFactor(a.street.type, b.street.type, 0.93, 0.68, "street type", why)) *
    (match.hasDirection || startsTown
      ? 1
      : partFactor(a.street.direction, b.street.direction, 0.89, 0.6, "direction", why))
  );
}

function unitFactor(a: Address, b: Address, why: Why): number {
  // "3º B" and "3B", or "Floor 2" and "Unit 2".
  if (a.floor !== b.floor && a.floor + a.unit === b.floor + b.unit) return 0.97;
  return partFactor(a.unit, b.unit, 0.88, 0.5, "unit", why) * partFactor(a.floor, b.floor, 0.93, 0.5, "floor", why);
}

/** For addresses whose lines were written in another order, or whose street is missing. */
function sharedWords(a: Address, b: Address, why: Why): number {
  const sharesNumber = (a.house !== "" && a.house === b.house) || (a.postcode !== "" && a.postcode === b.postcode);
  // Han and hangul have few words to a line, so a number and a town would be most of them.
  if (
    !sharesNumber ||
    isHan(a.street.name) ||
    isHan(b.street.name) ||
    a.place.length + b.place.length + a.postcode.length === 0
  )
    return because(why, 0, "different streets");
  const [wordsA, wordsB] = [a, b].map(
    ({ house, street, postcode, building, place }) =>
      new Set([house, postcode, ...street.names, ...building, ...place].filter(Boolean)),
  ) as [Set<string>, Set<string>];
  const share = (2 * [...wordsA].filter((word) => wordsB.has(word)).length) / (wordsA.size + wordsB.size);
  return share > 0.5
    ? because(why, 65 * share, "different streets, but most other words agree")
    : because(why, 0, "different streets");
}

function scoreInOrder(a: Address, b: Address, why: Why): number {
  const hasStreets = a.street.name !== "" && b.street.name !== "";
  if (a.box && a.box === b.box && !hasStreets) {
    return 100 * placeFactor(a, b, UNLIKE, why) * partFactor(a.street.name, b.street.name, 0.9, 1, "street", why);
  }
  if (a.box && b.box && !hasStreets) {
    return because(
      why,
      a.box.length >= 4 && b.box.length >= 4 && withinSlips(a.box, b.box, 1) ? 50 : 0,
      "the boxes differ",
    );
  }
  const match = compareStreets(a.street, b.street);
  if (match.likeness === 0) return sharedWords(a, b, why);
  const box = partFactor(a.box, b.box, 0.89, 0.68, "box", why);
  const building = streetFactor(a, b, match, why) * houseFactor(a, b, why) * unitFactor(a, b, why);
  return 100 * building * box * placeFactor(a, b, match, why);
}

/** Whether the streets' names are too far apart for any of the ways in which they can be alike. */
function arePlainlyUnlike(a: Address, b: Address): boolean {
  const { street: x } = a;
  const { street: y } = b;
  if (x.isOpen || y.isOpen || x.names.length !== 1 || y.names.length !== 1 || x.spelt === y.spelt) return false;
  return !isHan(x.name) && !isHan(y.name) && fewestEdits(a.mask, b.mask) > 2;
}

export function scoreAddresses(a: Address, b: Address, why: Why): number {
  if (a.bare === b.bare) return 100;
  if (arePlainlyUnlike(a, b)) return sharedWords(a, b, why);
  // One order for every pair, so that a tie between two readings cannot make the score depend on it.
  return a.text < b.text ? scoreInOrder(a, b, why) : scoreInOrder(b, a, why);
}
