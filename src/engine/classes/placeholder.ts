import { words } from "../text/tokens.ts";

const LONGEST_PLACEHOLDER = 32;

/** What people and programs write where they have no value, without spaces or punctuation. */
const PLACEHOLDERS = new Set(
  `NA NAN NIL NULL NONE UNDEFINED UNKNOWN UNK UNKN UNSPECIFIED UNAVAILABLE MISSING BLANK EMPTY TBD TBA TBC NODATA NONAME
  NOVALUE NOTAPPLICABLE NOTAVAILABLE NOTKNOWN NOTGIVEN NOTPROVIDED NOTSPECIFIED NOTSTATED NOTSET NOTLISTED NONEGIVEN
  NONEPROVIDED NAMEUNKNOWN UNKNOWNUNKNOWN REDACTED WITHHELD OBJECTOBJECT UNBEKANNT KEINEANGABE INCONNU INCONNUE
  NONRENSEIGNE DESCONOCIDO DESCONOCIDA DESCONHECIDO SCONOSCIUTO ONBEKEND NEIZVESTNO 不明 未知 不详 19000101 00010101
  99991231`.split(/\s+/),
);
const FILLER = /^(?:0{3,}|9{6,}|X{3,})$/;
const SPREADSHEET_ERROR = /^(?:#(?:VALUE!|REF!|NAME\?|DIV\/0!|NULL!|NUM!)|\\N)$/;
const ONE_WORD = /^[A-Z0-9]+$/;
const SIGN_OF_LIFE = /[A-Z0-9\u0080-\uffff]/;

/**
 * Whether folded text says that there is no value. `realValues` are the words that a class takes at face value, such as
 * the surname NULL or the country code NA. They count only as written: N/A is still a placeholder.
 */
export function isPlaceholder(folded: string, realValues?: ReadonlySet<string>): boolean {
  if (folded.length > LONGEST_PLACEHOLDER) return !SIGN_OF_LIFE.test(folded);
  if (realValues?.has(folded)) return false;
  const bare = ONE_WORD.test(folded) ? folded : words(folded).join("");
  return bare === "" || PLACEHOLDERS.has(bare) || FILLER.test(bare) || SPREADSHEET_ERROR.test(folded);
}
