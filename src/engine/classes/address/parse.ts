import { letterMask } from "../../text/metrics.ts";
import { withoutLeadingZeros } from "../value/plain.ts";
import { type Details, takeDetails } from "./details.ts";
import { isNumber, readStreet, type Street } from "./street.ts";
import { CARDINALS, DIRECTIONS, HOUSE_SUFFIXES, TRAILING_TYPES } from "./words.ts";

export interface Address {
  text: string;
  /** The text without its commas. */
  bare: string;
  /** The house number's digits, and what follows them: B of 12B, -14 of 12-14. */
  house: string;
  suffix: string;
  street: Street;
  /** The letters of the street's name, for ruling out an unlike one at once. */
  mask: number;
  unit: string;
  floor: string;
  /** A numbered part of a town, such as Sector 14. */
  zone: string;
  box: string;
  postcode: string;
  /** The words before the street, such as a building's name. */
  building: string[];
  /** The words after the street: district, town, region and country. */
  place: string[];
}

/** Where the house number and the street stand among the words. */
interface Layout {
  houseAt: number;
  start: number;
  street: Street;
  /** The place of the first word after both. */
  end: number;
}

const MOST_WORDS = 48;

export const withoutCommas = (text: string): string => (text.includes(",") ? text.replaceAll(" ,", "") : text);

function streetBefore(words: string[], houseAt: number): Layout | undefined {
  const limit = words[houseAt - 1] === "," ? houseAt - 1 : houseAt;
  const start = limit > 0 ? words.lastIndexOf(",", limit - 1) + 1 : limit;
  if (start >= limit || !/^\d{1,4}(?!\d|-\d{3})/.test(words[houseAt] ?? "")) return undefined;
  const street = readStreet(words, start, limit);
  street.isOpen = false;
  return street.end === limit ? { houseAt, start, street, end: houseAt + 1 } : undefined;
}

function streetAfter(words: string[], houseAt: number): Layout {
  const street = readStreet(words, words[houseAt + 1] === "," ? houseAt + 2 : houseAt + 1, words.length);
  return { houseAt, start: houseAt, street, end: street.end };
}

function streetAlone(words: string[]): Layout {
  for (let start = 0; start < words.length; start += 1) {
    const street = start === 0 || words[start - 1] === "," ? readStreet(words, start, words.length) : undefined;
    if (street?.type) return { houseAt: -1, start, street, end: street.end };
  }
  const street = readStreet(words, 0, words.length);
  return { houseAt: -1, start: 0, street, end: street.end };
}

/** The house number is the first number beside a street with a type, or else the first beside any words. */
function layoutOf(words: string[]): Layout {
  let untyped: Layout | undefined;
  for (let at = 0; at < words.length; at += 1) {
    if (!isNumber(words[at])) continue;
    const after = streetAfter(words, at);
    const before = streetBefore(words, at);
    const isCutOff = words[at + 1] === ",";
    if (after.street.type && !(isCutOff && before?.street.type)) return after;
    // An earlier number of four digits or more was a postcode: "10715 Berlin, Berliner Strasse 40".
    if (before?.street.type && (!untyped || (words[untyped.houseAt]?.length ?? 0) >= 4)) return before;
    const isAfter = !before || (words[at - 1] === "," && !isCutOff && after.street.name !== "");
    if (isAfter && (at === 0 || (after.street.name !== "" && (words[at]?.length ?? 0) <= 4))) untyped ??= after;
    else untyped ??= before;
  }
  return untyped ?? streetAlone(words);
}

/** Writes "One Canada Square" with 1, "12 B" as 12B, and takes the unit out of "2 17 Alder Road". */
function tidyNumbers(details: Details): string[] {
  const words = details.words;
  while (words[0] === ",") words.shift();
  const cardinal = CARDINALS.get(words[0] ?? "");
  if (cardinal && words.length > 1) words[0] = String(cardinal);
  for (let at = 0; at + 1 < words.length; at += 1) {
    if (!isNumber(words[at]) || !HOUSE_SUFFIXES.has(words[at + 1] ?? "")) continue;
    const isStreetName = TRAILING_TYPES.has(words[at + 2] ?? "") && (words[at + 1]?.length ?? 0) === 1;
    if (!isStreetName) words.splice(at, 2, `${words[at]}${words[at + 1]}`);
  }
  const second = words[1] === "," ? 2 : 1;
  if (isNumber(words[0]) && isNumber(words[second])) {
    const next = words[second + 1] ?? ",";
    if (next !== "," && !TRAILING_TYPES.has(next)) details.units.push(words.splice(0, second)[0] ?? "");
  }
  return words;
}

function readHouse(address: Address, written: string, standsFirst: boolean): void {
  let house = written;
  const slash = written.indexOf("/");
  if (slash > 0) {
    // 2/17 Alder Road is unit 2 of house 17. Ulica Polna 17/2 is the same the other way round.
    const [left, right] = [written.slice(0, slash), written.slice(slash + 1)];
    house = standsFirst ? right : left;
    address.unit += standsFirst ? left : right;
  }
  const digits = house.search(/\D|$/);
  address.house = withoutLeadingZeros(house.slice(0, digits));
  address.suffix = house.slice(digits);
}

function readOtherWords(address: Address, words: string[], from: number, to: number, into: string[]): void {
  for (let at = from; at < to; at += 1) {
    const word = words[at] ?? "";
    if (word === ",") continue;
    const isFirst = into === address.place && into.length === 0 && address.postcode === "";
    if (isNumber(word) && /^\d\d[-\d]{2,}/.test(word)) {
      const letters = word.length === 4 && /^[A-Z]{2}$/.test(words[at + 1] ?? "") ? words[++at] : "";
      address.postcode = withoutLeadingZeros(word.replace(/(?<=^\d{5})-\d{4}$|-/g, "")) + letters;
    } else if (isFirst && (isNumber(word) || (word.length === 1 && word <= "Z"))) address.unit += word;
    else if (into.length === 0 || !DIRECTIONS.has(word)) into.push(word);
  }
}

export function parseAddress(text: string): Address {
  const details = takeDetails(text.split(" ", MOST_WORDS));
  const words = tidyNumbers(details);
  const { houseAt, start, street, end } =
    details.box && !words.some((word) => TRAILING_TYPES.has(word)) ? noStreet(words) : layoutOf(words);
  const { floor, zone, box, postcode } = details;
  // Many Indian addresses have a sector in place of a street.
  if (zone && street.name === "") street.names.push((street.name = street.spelt = zone));
  const unit = details.units.sort().join("");
  const mask = letterMask(street.name);
  const address: Address = {
    text,
    bare: withoutCommas(text),
    house: "",
    suffix: "",
    street,
    mask,
    unit,
    floor,
    zone,
    box,
    postcode,
    building: [],
    place: [],
  };
  if (houseAt >= 0) readHouse(address, words[houseAt] ?? "", houseAt === start);
  else if (isNumber(unit) && text.includes("#")) {
    // With no other number, the one after # is the house's.
    address.unit = "";
    readHouse(address, unit, true);
  }
  readOtherWords(address, words, 0, start, address.building);
  readOtherWords(address, words, end, words.length, address.place);
  return address;
}

/** What follows a post-office box is its town. */
const noStreet = (words: string[]): Layout => ({ houseAt: -1, start: 0, street: readStreet(words, 0, 0), end: 0 });
