import { words } from "../text/tokens.ts";
import { wordList } from "../text/word-lists.ts";

const LONGEST_PLACEHOLDER = 32;

/** What people and programs write where they have no value, without spaces or punctuation. */
const placeholders = wordList("stand-ins", "anyValue");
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
  return bare === "" || placeholders().has(bare) || FILLER.test(bare) || SPREADSHEET_ERROR.test(folded);
}
