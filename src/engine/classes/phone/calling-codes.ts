import { createRequire } from "node:module";
import type { MetadataJson } from "libphonenumber-js";

let codes: Set<string> | undefined;

function load(): Set<string> {
  const metadata: MetadataJson = createRequire(import.meta.url)("libphonenumber-js/min/metadata");
  return new Set(Object.keys(metadata.country_calling_codes));
}

export const isCallingCode = (digits: string): boolean => (codes ??= load()).has(digits);

/** The country calling code that the digits start with, or "". No code is the start of another. */
export function callingCodeOf(digits: string): string {
  return [1, 2, 3].map((length) => digits.slice(0, length)).find(isCallingCode) ?? "";
}
