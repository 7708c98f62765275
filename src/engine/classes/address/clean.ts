import { fold } from "../../text/fold.ts";
import { JOINED_TYPES } from "./words.ts";

const TIDY = /^(?:\d+ )?[A-Z]+(?: [A-Z]+)*$/;
const JOINED_TYPE = new RegExp(`([A-Z]{3})(${[...JOINED_TYPES].join("|")})\\b`, "g");
const ORDINAL = String.raw`\d+(?:ST|ND|RD|TH|ER|ERE|EME)\b`;
/** 12, 12B, 12-14, 2/17 and 1-2-3. */
const NUMBER = String.raw`\d+[A-Z]?(?:[-/]\d+[A-Z]?)+(?![A-Z\d])|\d+(?=[A-Z]{3})`;
/** A word is parted from a number that it runs into. A postcode, with its short runs of letters, is not. */
const WORD = String.raw`[A-Z]{3,}|[A-Z\d]+|[\u0080-\uffff]+|[#,]`;
const TOKEN = new RegExp(`${ORDINAL}|${NUMBER}|${WORD}`, "g");

/** Marks of other scripts that folding would spell out or lose. */
function respelt(text: string): string {
  return text
    .replace(/\bn\.? ?°/gi, "No ")
    .replace(/\bp\.?°/i, "Paseo ")
    .replace(/(\d+)\.?°/g, " Floor $1 ")
    .replace(/(?<=\d)(?:丁目|番地?)(?=\d)/g, "-")
    .replace(/(?<=\d)(?:番地?|[号號])|〒/g, " ");
}

/** An address as words, with a comma as a word of its own, and LINDENSTRASSE as LINDEN STRASSE. */
export function cleanAddress(text: string): string {
  const folded = fold(/[^ -~]/.test(text) ? respelt(text) : text);
  const parted = folded.replace(JOINED_TYPE, "$1 $2");
  if (TIDY.test(parted)) return parted;
  const marked = parted
    .replace(/(?<=S)'S\b|'/g, "")
    .replace(/(?<=[A-Z],? )N\. ?(?=\d+[A-Z]?(?:,|$))/, "NO ")
    .replaceAll("&", " AND ")
    .replaceAll(";", ",")
    .replace(/(?<=\d) TH\b/g, "TH")
    .replace(/(?<=[A-Z]{3})PL\./, " PL ")
    .replace(/(?<=POSTFACH )\d+(?: \d\d\b)+/, (box) => box.replaceAll(" ", ""))
    .replace(/^C\/(?!O\b)/, "CALLE ")
    .replace(/(?<=\d) ?([-/]) ?(?=\d)/g, "$1")
    .replace(/(?<=\d)-(?=[A-Z]\b)|(?<=\b[A-Z])-(?=\d{1,3}\b)/g, "");
  return (marked.match(TOKEN) ?? []).join(" ").replace(/^(?:, ?)+|(?: ,)+$|( ,)(?: ,)+/g, "$1");
}
