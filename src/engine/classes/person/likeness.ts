// How alike two words of people's names are, from 0 to 1.

import { editDistance, type Gradient } from "../../text/metrics.ts";
import { consonantsOf } from "../../text/spelling.ts";
import { soundOf } from "../words/keys.ts";
import { isClipped, RESPELT, typoLikeness } from "../words/likeness.ts";
import type { Word } from "../words/word.ts";
import { KNOWN } from "./known-names.ts";

export interface NameWord extends Word {
  /** Arabic and Hebrew leave out the short vowels, so their letters spell MUHAMMAD as MHMD. */
  unvowelled: boolean;
  /** The bits of `KNOWN`. */
  known: number;
  /** Whether it is a common surname in China or Korea. */
  eastAsian: boolean;
  /** The plain spellings of the names that it is short for, so that MATT also finds MATHEW. */
  formal: readonly string[];
  /** A bit for each tradition of spelling that it points to. */
  cues: number;
  generation: boolean;
  particle: boolean;
  rank: boolean;
  /** Whether it could be initials written together: JP, JRR. */
  initials: boolean;
}

const WITH_ARTICLE = 0.89;
const SOUNDS_ALIKE = 0.88;
const SAME_CONSONANTS = 0.8;
export const INITIAL = 0.72;
const SHORT_SLIP = 0.7;
const CLIPPED = 0.66;
/** Forms of one name that may be one person's: Christine and Christina, or W. and Bill. */
const KINDRED = 0.62;
/** Up to here, two words may as well be two names as one. */
export const DOUBTFUL = 0.5;
/** Two names in their own right, however alike they look: Tim and Tom. */
export const OTHER_NAME = 0.2;

export const isGiven = (word: NameWord): boolean => (word.known & KNOWN.given) !== 0;

const sexOf = (word: NameWord): number => word.known & KNOWN.given;
export const areManAndWoman = (a: NameWord, b: NameWord): boolean => sexOf(a) * sexOf(b) === KNOWN.male * KNOWN.female;

/** Many languages make a woman's name from a man's with a last A: Daniel and Daniela, Mario and Maria, Kowalski and Kowalska. */
function differInGender(a: NameWord, b: NameWord): boolean {
  const [short, long] = [a.letters, b.letters];
  if (long.endsWith("OVA") && long.slice(0, -3) === short) return true;
  if (short.length + 1 === long.length) {
    if (short.endsWith("A") && long === `${short.slice(0, -1)}OS`) return true;
    // JESSIC is JESSICA with a letter lost, and ELIZABETHA has one too many.
    const isSlip = isGiven(a) ? sexOf(a) === KNOWN.female : isGiven(b);
    return !isSlip && long.endsWith("A") && long.startsWith(short) && !short.endsWith("A");
  }
  const endings = short.at(-1)! + long.at(-1)!;
  const isPair = endings === "AO" || endings === "OA" || (short.at(-2) === "K" && /^(?:A[IY]|[IY]A)$/.test(endings));
  return isPair && short.slice(0, -1) === long.slice(0, -1);
}

/** The last vowel of a longer name is weak, so it is written in several ways: Kristen and Kristin, Aidan and Aiden. */
const WEAK_VOWEL = /(?<=[AEIOU][^AEIOU]+I?)[AEIOU](?=[^AEIOU]+$)/;

function differInWeakVowel({ spelling: a }: NameWord, { spelling: b }: NameWord): boolean {
  const at = a.length === b.length && a.length > 4 ? a.search(WEAK_VOWEL) : -1;
  return at > 0 && /E|OU|UO/.test(a[at]! + b[at]!) && a.replace(WEAK_VOWEL, b[at]!) === b;
}

const ENDING = /(?:[AEO]|US)$/;

const isNickname = ({ term }: NameWord): boolean => term.groups.some(({ items }) => items[0] !== term.text);

/** For two real names that look alike, of which the first is not the longer. */
function likenessOfRealNames(a: NameWord, b: NameWord): number {
  if (areManAndWoman(a, b)) return OTHER_NAME;
  if (differInWeakVowel(a, b)) return SOUNDS_ALIKE;
  if (sexOf(a) === sexOf(b) && sexOf(a) !== KNOWN.given && a.spelling.length > 2) {
    if (b.spelling === `${a.spelling}E`) return SOUNDS_ALIKE;
    if (b.letters === `${a.letters}A` || a.spelling.replace(ENDING, "") === b.spelling.replace(ENDING, ""))
      return KINDRED;
  }
  if (!isClipped(a, b) || b.letters.length < a.letters.length + 2) return OTHER_NAME;
  return isNickname(a) ? CLIPPED : DOUBTFUL;
}

function asInitial(letter: string, { letters, generation, term }: NameWord): number {
  if (generation) return 0;
  return letters[0] === letter ? INITIAL : term.groups.some(({ items }) => items[0]![0] === letter) ? KINDRED : 0;
}

const hasArticle = (short: NameWord, long: NameWord): boolean =>
  long.letters.length > short.letters.length + 1 &&
  long.letters[1] === "L" &&
  short.letters.length > 3 &&
  !isGiven(long) &&
  /^[AE]/.test(long.letters) &&
  long.spelling.slice(2) === short.spelling;

/** Families give their children names that rhyme: Rafiqul and Shafiqul. Two slips seldom both fall at the start. */
const startOtherwise = (a: string, b: string): boolean =>
  a[0] !== b[0] &&
  editDistance(a, b) > 1 &&
  a.slice(-4) === b.slice(-4) &&
  !a.includes(b.slice(0, 3)) &&
  !b.includes(a.slice(0, 3));

/** Twice, since HADDAD without its vowels has a double letter again. */
const skeletonOf = ({ letters }: NameWord): string => consonantsOf(consonantsOf(letters));

export function likeness(a: NameWord, b: NameWord, gradient: Gradient): number {
  if (a.han && b.han) return 0;
  if (a.letters.length > b.letters.length) return likeness(b, a, gradient);
  if (a.spelling === b.spelling) return areManAndWoman(a, b) ? OTHER_NAME : RESPELT;
  if (a.letters.length === 1) return asInitial(a.letters, b);
  if (a.generation && b.generation) return 0;
  if (a.unvowelled && skeletonOf(a) === skeletonOf(b)) return SAME_CONSONANTS;
  if (a.formal.includes(b.spelling) || b.formal.includes(a.spelling)) return SOUNDS_ALIKE;
  if (hasArticle(a, b)) return WITH_ARTICLE;
  const typed = typoLikeness(a, b, gradient, 0.5);
  const alike = Math.max(typed, isClipped(a, b) ? CLIPPED : 0);
  if (alike === 0) return 0;
  if ((a.known & b.known) !== 0 || (isGiven(a) && isGiven(b))) return likenessOfRealNames(a, b);
  if (differInGender(a, b)) return OTHER_NAME;
  if (alike < SHORT_SLIP && isGiven(a) !== isGiven(b) && editDistance(a.letters, b.letters) === 1) return SHORT_SLIP;
  // Not all the way, so that the gradient still tells.
  const soundsAlike = a.letters.length > 4 && typed < SOUNDS_ALIKE && soundOf(a.letters) === soundOf(b.letters);
  if (soundsAlike) return (typed + 4 * SOUNDS_ALIKE) / 5;
  return startOtherwise(a.letters, b.letters) ? Math.min(alike, DOUBTFUL) : alike;
}
