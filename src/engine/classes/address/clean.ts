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

const HAN_DIGITS = "〇一二三四五六七八九";

function inDigits(numeral: string): string {
  const places = numeral.replace(/^十/, "一十").replace(/十$/, "〇").replace("十", "");
  return Array.from(places, (digit) => HAN_DIGITS.indexOf(digit)).join("");
}

/** The number of a Korean side street or quarter is part of its name. In Han characters it is not taken for the house's. */
const inHan = (number: string): string => Array.from(number, (digit) => HAN_DIGITS[+digit]).join("");

/** Marks of other scripts that folding would spell out or lose. */
function respelt(text: string): string {
  return text
    .replace(/\bn\.? ?°/gi, "No ")
    .replace(/\bp\.?°/i, "Paseo ")
    .replace(/(\d+)\.?°/g, " Floor $1 ")
    .replace(/[〇一二三四五六七八九十]+(?=丁目|番地|号楼|单元)/g, inDigits)
    .replace(
      /(\d+) ?(번?길|가(?= ?\d)|(?<=[가-힣]\d)동(?! ?\d+ ?호))/g,
      (_, number: string, type: string) => inHan(number) + type,
    )
    .replace(/(\d+) ?(?:[楼樓层層階]|층)/g, ", Floor $1 ")
    .replace(/(\d+) ?(?:号楼|號樓|号室|[栋棟幢室]|单元|單元|동|호)/g, ", # $1 ")
    .replace(/(?<=\d) ?(?:丁目|番地?の?|[弄巷のー之]) ?(?=\d)/g, "-")
    .replace(/(?<=\d)(?:丁目|番地?|[号號]|번지)|〒/g, " ")
    .replace(/(?<=[가-힣]{2})(?:특별|광역)시/g, "시");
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
    .replace(/(?<=\bSEC(?:TOR)?|\bPHASE)-/g, " ")
    .replace(/(?<=[A-Z]{3})PL\./, " PL ")
    .replace(/(?<=POSTFACH )\d+(?: \d\d\b)+/, (box) => box.replaceAll(" ", ""))
    .replace(/^C\/(?!O\b)/, "CALLE ")
    .replace(/(?<=\d) ?([-/]) ?(?=\d)/g, "$1")
    .replace(/(?<=\d)-(?=[A-Z]\b)|(?<=\b[A-Z])-(?=\d{1,3}\b)/g, "");
  return (marked.match(TOKEN) ?? []).join(" ").replace(/^(?:, ?)+|(?: ,)+$|( ,)(?: ,)+/g, "$1");
}
