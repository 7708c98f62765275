// Takes the parts that announce themselves out of an address: boxes, units, floors and postcodes with letters.

import { hasDigit } from "../../text/tokens.ts";
import { isDigit, withoutLeadingZeros } from "../value/plain.ts";
import { DIRECTIONS, LANDMARKS, NUMBER_SIGNS, ORDINALS, TENS, UNITS, ZONES } from "./words.ts";

export interface Details {
  /** The words that are left. Every ordinal is written with TH, and a comma stands where a part was taken. */
  words: string[];
  box: string;
  units: string[];
  floor: string;
  zone: string;
  postcode: string;
}

const ORDINAL = /^(\d+)(?:ST|ND|RD|TH|ER|ERE|EME)$/;
const LETTERED_POSTCODE = /^(?:[A-Z]{1,2}\d[A-Z\d]?\d[A-Z]{2}|[A-Z]\d[A-Z]\d[A-Z]\d)$/;
const ANNOUNCERS = new Set([
  ...UNITS,
  ...ZONES,
  "LEFT",
  "RIGHT",
  ...NUMBER_SIGNS,
  ...ORDINALS.keys(),
  ...TENS.keys(),
  ...LANDMARKS,
  "BOX",
  "FLOOR",
]);

export const startsWithDigit = (word = ""): boolean => isDigit(word.charCodeAt(0));

/** A unit's number or letter. */
function label(word = ""): string {
  if (DIRECTIONS.has(word)) return word.charAt(0);
  const fits = hasDigit(word) ? !word.endsWith("TH") : word.length === 1 && word !== "," && word !== "#";
  return fits ? withoutLeadingZeros(word.replace(/[-/]/g, "")) : "";
}

/** Each taker looks at words[at], and says how many words it took. */
function takeAnnounced(words: string[], at: number, details: Details): number {
  const word = words[at] ?? "";
  const signs =
    words[at + 1] === "#" || (NUMBER_SIGNS.has(words[at + 1] ?? "") && (words[at + 1]?.length ?? 0) > 1) ? 1 : 0;
  const next = words[at + 1 + signs];
  if (word === "BOX" && startsWithDigit(next)) details.box = withoutLeadingZeros(next ?? "");
  else if (UNITS.has(word) && label(next)) details.units.push(label(next));
  else if (ZONES.has(word) && label(next)) details.zone += word.charAt(0) + label(next);
  else if ((word === "LEFT" || word === "RIGHT") && details.floor) {
    details.units.push(word.charAt(0));
    return 1;
  } else if (word === "FLOOR") {
    // Five digits are a ZIP code, as after FL for Florida.
    return takeFloor(/^\d{5}/.test(next ?? "") ? "" : label(next), details);
  } else return 0;
  details.words.push(",");
  return 2 + signs;
}

function takeFloor(next: string, details: Details): number {
  const last = details.words.at(-1) ?? "";
  const before = last === "GROUND" ? "0" : /^\d+(?=TH$)/.exec(last)?.[0];
  const floor = before ?? (next || /^\d\d?(?=E?$)/.exec(last)?.[0]);
  if (!floor) return 0;
  const isAfter = before === undefined && next !== "";
  if (!isAfter) details.words.pop();
  details.floor = floor;
  details.words.push(",");
  return isAfter ? 2 : 1;
}

function takeOrdinal(words: string[], at: number, details: Details): number {
  const word = words[at] ?? "";
  const tens = TENS.get(word);
  const ordinal = tens ? ORDINALS.get(words[at + 1] ?? "") : (ORDINALS.get(word) ?? ORDINAL.exec(word)?.[1]);
  if (ordinal === undefined) return 0;
  details.words.push(`${(tens ?? 0) + +ordinal}TH`);
  return tens ? 2 : 1;
}

function takePostcode(words: string[], at: number, details: Details): number {
  const word = words[at] ?? "";
  const length = LETTERED_POSTCODE.test(word) ? 1 : LETTERED_POSTCODE.test(word + words[at + 1]) ? 2 : 0;
  if (length === 0) return 0;
  details.postcode = words.slice(at, at + length).join("");
  details.words.push(",");
  return length;
}

function take(words: string[], at: number, details: Details): number {
  const word = words[at] ?? "";
  if (startsWithDigit(word)) return isDigit(word.charCodeAt(word.length - 1)) ? 0 : takeOrdinal(words, at, details);
  if (isDigit(word.charCodeAt(1)) || isDigit(word.charCodeAt(2))) return takePostcode(words, at, details);
  if (!ANNOUNCERS.has(word)) return 0;
  if (NUMBER_SIGNS.has(word)) return startsWithDigit(words[at + 1]) ? 1 : 0;
  if (LANDMARKS.has(word) && at >= 3) {
    const comma = words.indexOf(",", at);
    return (comma < 0 ? words.length : comma) - at;
  }
  return takeAnnounced(words, at, details) || takeOrdinal(words, at, details);
}

export function takeDetails(words: string[]): Details {
  const details: Details = { words: [], box: "", units: [], floor: "", zone: "", postcode: "" };
  for (let at = 0; at < words.length;) {
    const taken = take(words, at, details);
    if (taken === 0) details.words.push(words[at] ?? "");
    at += taken || 1;
  }
  return details;
}
