import { instantText, numberText } from "../cell-text.ts";

/** Turns the stored text of a numeric cell into the text of its value. */
export type NumberFormat = (stored: string) => string;

const DAY_MS = 86_400_000;
const LAST_DAY = 2_958_465;
const LITERALS = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi;

/** Stand-ins for the built-in formats (ECMA-376 part 1, 18.8.30); only their kind matters here. */
function builtInCode(id: number): string {
  if (id === 46) return "[h]:mm:ss";
  if ((id >= 18 && id <= 21) || id === 32 || id === 33 || id === 45 || id === 47) return "h:mm:ss";
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return isDate ? "yyyy-mm-dd" : "General";
}

/** A sheet shows 15 digits, which hides the noise of binary fractions. Whole numbers keep all that were stored. */
export const general: NumberFormat = (stored) => {
  const number = Number(stored);
  if (/^-?\d+$/.test(stored) || !Number.isFinite(number)) return stored;
  return numberText(Number.isInteger(number) ? number : Number(number.toPrecision(15)));
};

function duration(stored: string): string {
  const seconds = Math.round(Number(stored) * 86_400);
  if (!(seconds >= 0)) return general(stored);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

function date(stored: string, from1904: boolean): string {
  const days = Number(stored);
  if (!(Math.abs(days) <= LAST_DAY)) return general(stored);
  // Excel counts a 29 February 1900 that never was, so its earlier days are one off.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days >= 1 && days < 60 ? 31 : 30);
  return instantText(epoch + Math.round((days * DAY_MS) / 1000) * 1000);
}

/** Formats such as `00000` and `000-00-0000` are how a sheet keeps the leading zeros of a code. */
function digitMask(code: string): NumberFormat {
  const parts: string[] = code.replace(/\[[^\]]*\]/g, "").match(/"[^"]*"|\\.|./g) ?? [];
  const places = parts.filter((part) => part === "0" || part === "#").length;
  const least = parts.slice(parts.indexOf("0")).filter((part) => part === "0" || part === "#").length;
  return (stored) => {
    const text = general(stored);
    if (!/^\d+$/.test(text)) return text;
    const digits = text.padStart(least, "0").padStart(places, "#");
    let taken = 0;
    let end = digits.length - places;
    const fill = (): string => digits.slice(taken, (taken = ++end)).replace("#", "");
    return parts
      .map((part) => (part === "0" || part === "#" ? fill() : part.replace(/^["\\]|"$/g, "")))
      .join("")
      .trim();
  };
}

export function numberFormat(id: number, custom: string | undefined, from1904: boolean): NumberFormat {
  const code = (custom ?? builtInCode(id)).slice(0, 255);
  const sections = code.split(";");
  const bare =
    code
      .replace(LITERALS, "")
      .split(";")[0]
      ?.replace(/general|am\/pm|e[+-]/gi, "") ?? "";
  if (/[dy]/i.test(bare) || (/m/i.test(bare) && !/[hs]/i.test(bare))) return (stored) => date(stored, from1904);
  if (/\[[hms]/i.test(bare)) return duration;
  if (/[hs]/i.test(bare)) return (stored) => (Number(stored) < 1 ? duration(stored) : date(stored, from1904));
  if (!/^[-#() +]*0[-0#() +/]*[0#][ )]*$/.test(bare)) return general;
  const first = digitMask(sections[0] ?? "");
  const limit = /^\[<=(\d+)\]/.exec(code)?.[1];
  if (limit === undefined) return first;
  // The postcode format `[<=99999]00000;00000-0000` has a mask for each length.
  const second = sections[1]?.includes("0") ? digitMask(sections[1]) : general;
  return (stored) => (Number(stored) <= Number(limit) ? first : second)(stored);
}
