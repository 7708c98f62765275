import { fold, isHan } from "../text/fold.ts";
import { splitHan, words } from "../text/tokens.ts";
import { type Lexicon, lexiconCache, type Placement } from "./lexicon.ts";
import { GIVEN_NAMES } from "./person/given-names.ts";
import { alignment, type NameWord, scoreAligned } from "./person/score.ts";
import { GENERATIONS, NOBODY, PARTICLES, RANKS, REAL_NAMES } from "./person/word-lists.ts";
import { isPlaceholder } from "./placeholder.ts";
import type { MatchClass } from "./types.ts";
import { codesOf, joinedKey, joinHanTerms, MOST_KEY_TOKENS, soundOf, soundOfWhole } from "./words/keys.ts";
import { type Name, type NameClass, nameReader, nameScoring } from "./words/name-matcher.ts";
import { MOST_WORDS, vocabularies, wordOf } from "./words/word.ts";

const PLAIN_NAME = /^[A-Z]+(?: [A-Z]+)*$/;
const UNVOWELLED = /^[^AEIOU\d]{3,}$/;
const JOINED_INITIALS = /^(?:[A-Z]{2}|[^AEIOU]{3,4})$/;
/** After a full name M.D. is a degree. In "Smith, M.D." it is initials. */
const DOTTED_DEGREE =
  /\b(?:PH\. ?D|D\. ?PHIL|[BM]\. ?SC|(?<=[A-Z][.,]? [A-Z'-]{2,40},? )(?:M\. ?D|M\.B\.A|D\.D\.S|C\.P\.A)(?=\.?(?:,|$)))\b/g;

const wordsIn = (part: string): string[] => splitHan(part.split(" "));

/** Words with single spaces, and a comma where the name had one. */
function tidy(folded: string): string {
  if (PLAIN_NAME.test(folded)) return folded;
  const degrees = folded.replace(DOTTED_DEGREE, (degree) => words(degree).join(""));
  const parts = degrees.split(",").map((part) => words(part).join(" "));
  return parts.filter(Boolean).join(", ");
}

/** "Ellis, Morgan" has its surname first. "Carl Dunn, Jr" has not. */
function inSpokenOrder(standard: string, lexicon: Lexicon): string[] {
  if (!standard.includes(",")) return wordsIn(standard);
  const [surname, ...parts] = standard.split(", ").map(wordsIn);
  const trails = (part: string[], at: number) =>
    (at > 0 || surname!.length > 1) && part.every((word) => lexicon.isQualifier(word));
  const given = parts.filter((part, at) => !trails(part, at)).flat();
  const generation = given.length > 1 && given.at(-1)!.length > 1 && GENERATIONS.has(given.at(-1)!);
  const suffix = generation ? given.splice(-1) : [];
  return [...given, ...surname!, ...suffix, ...parts.filter(trails).flat()];
}

/** A lone I or V is a generation only after a full name. Elsewhere it is an initial. */
const placement: Placement = (list, start, end) => {
  const word = list[start]!;
  if (!GENERATIONS.has(word)) return true;
  return word.length === 1 ? start > 1 && end === list.length && list[start - 1]!.length > 1 : start > 0;
};

const PERSON: NameClass<NameWord> = {
  alignment,
  placement,
  alsoMinor: (all, at) => at < all.length - 1 && (all[at]!.particle || (all[at]!.rank && at === 0)),
  scoreAligned,
};

const lexiconFor = lexiconCache((term) => splitHan(words(tidy(fold(term)))));

const vocabularyOf = vocabularies((term): NameWord => {
  const { letters, spelling, mask, han, hasDigit, linking, inert } = wordOf(term, false);
  // One literal, so that all fields lie in the object itself. Comparing names mostly waits for memory.
  return {
    term,
    letters,
    spelling,
    mask,
    han,
    hasDigit,
    linking,
    inert,
    unvowelled: UNVOWELLED.test(letters),
    given: term.groups.length > 0 || GIVEN_NAMES.has(term.text),
    generation: GENERATIONS.has(term.text),
    particle: PARTICLES.has(term.text),
    rank: RANKS.has(term.text),
    initials: term.groups.length === 0 && JOINED_INITIALS.test(term.text),
  };
});

export const matchPersonName: MatchClass<Name<NameWord>> = ({ layers, gradientType }) => {
  const lexicon = lexiconFor(layers);
  const readName = nameReader(PERSON, lexicon, vocabularyOf(lexicon));
  return {
    ...nameScoring(PERSON, gradientType),
    standardise(raw) {
      const folded = fold(raw);
      if (isPlaceholder(folded, REAL_NAMES)) return undefined;
      const standard = tidy(folded);
      return NOBODY.has(standard.replaceAll(" ", "")) ? undefined : standard;
    },
    read: (standard) => readName(inSpokenOrder(standard, lexicon)),
    isUnmarked: (standard) => !lexicon.mayHold(inSpokenOrder(standard, lexicon)),
    hasAliases: (standard) => lexicon.mayEquate(inSpokenOrder(standard, lexicon)),
    keyParts(standard) {
      const terms = joinHanTerms(lexicon.keyTerms(inSpokenOrder(standard, lexicon)));
      const last = terms.length - 1;
      const telling = terms.filter(({ text }, at) => text.length > 1 && (at === last || !PARTICLES.has(text)));
      // The surname says most, then the first given name.
      const ranked = telling.length > 0 ? [telling.pop()!, ...telling] : terms;
      const tokens = ranked.slice(0, MOST_KEY_TOKENS).map((term) => codesOf(term, soundOf));
      const joined = joinedKey(terms);
      const whole = [joined === ranked[0]?.text ? tokens[0]![0]! : soundOfWhole(joined)];
      // Nothing shows where a Han surname ends, so the characters are also keyed in any order.
      if (isHan(standard)) whole.push(splitHan(words(standard)).slice(0, MOST_WORDS).sort().join(""));
      return { tokens, whole };
    },
    exactKeys: (standard) => lexicon.exactKeys(inSpokenOrder(standard, lexicon)),
  };
};

export default { compares: "a person’s name", role: "personName", create: matchPersonName } as const;
