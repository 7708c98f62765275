import { fold } from "../text/fold.ts";
import { splitHan, words } from "../text/tokens.ts";
import { type Lexicon, lexiconCache, type Placement } from "./lexicon.ts";
import { alignment, type NameWord, scoreAligned } from "./person/score.ts";
import { GENERATIONS, NOBODY, PARTICLES, RANKS, REAL_NAMES } from "./person/word-lists.ts";
import { isPlaceholder } from "./placeholder.ts";
import type { MatchClass } from "./types.ts";
import { codesOf, joinedKey, joinHanTerms, MOST_KEY_TOKENS, soundOf } from "./words/keys.ts";
import { type Name, nameOf, nameScoring } from "./words/name-matcher.ts";
import { vocabularies, wordOf } from "./words/word.ts";

const PLAIN_NAME = /^[A-Z]+(?: [A-Z]+)*$/;
const JOINED_INITIALS = /^(?:[A-Z]{2}|[^AEIOU]{3,4})$/;
/** Ph.D. and M.D. after a name are one word each, while the same letters before a name are initials. */
const DOTTED_DEGREE =
  /(?<=[A-Z]{2}.? )(?:PH\. ?D|D\. ?PHIL|[BM]\. ?SC|M\.B\.A|D\.D\.S|C\.P\.A)\b|(?<=, ?)(?:M\. ?D|R\. ?N)\.?$/g;

const wordsIn = (standard: string): string[] => splitHan(standard.replaceAll(",", "").split(" "));

/** Words with single spaces, and a comma where the name had one. */
function tidy(folded: string): string {
  if (PLAIN_NAME.test(folded)) return folded;
  const degrees = folded.replace(DOTTED_DEGREE, (degree, at: number) =>
    // In "Smith, M.D." they are the only given names.
    folded.lastIndexOf(" ", at - 3) < 0 && degree.length < 6 && !degree.startsWith("PH")
      ? degree
      : words(degree).join(""),
  );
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

const isMinor = (word: NameWord, at: number, count: number): boolean =>
  at < count - 1 && (word.particle || (word.rank && at === 0));

const lexiconFor = lexiconCache((term) => wordsIn(tidy(fold(term))));

const vocabularyOf = vocabularies((term): NameWord => {
  const word = wordOf(term, false);
  return Object.assign(word, {
    sound: soundOf(word.letters),
    generation: GENERATIONS.has(term.text),
    particle: PARTICLES.has(term.text),
    rank: RANKS.has(term.text),
    initials: term.groups.length === 0 && JOINED_INITIALS.test(term.text),
  });
});

export const matchPersonName: MatchClass<Name<NameWord>> = ({ layers, gradientType }) => {
  const lexicon = lexiconFor(layers);
  const wordFor = vocabularyOf(lexicon);
  return {
    ...nameScoring(alignment, scoreAligned, gradientType),
    standardise(raw) {
      const folded = fold(raw);
      if (isPlaceholder(folded, REAL_NAMES)) return undefined;
      const standard = tidy(folded);
      return NOBODY.has(standard.replaceAll(" ", "")) ? undefined : standard;
    },
    read: (standard) => nameOf(lexicon.read(inSpokenOrder(standard, lexicon), placement), wordFor, isMinor),
    keyParts(standard) {
      const terms = joinHanTerms(lexicon.keyTerms(inSpokenOrder(standard, lexicon)));
      const last = terms.length - 1;
      const telling = terms.filter(({ text }, at) => text.length > 1 && (at === last || !PARTICLES.has(text)));
      // The surname says most, then the first given name.
      const ranked = telling.length > 0 ? [telling.pop()!, ...telling] : terms;
      return {
        tokens: ranked.slice(0, MOST_KEY_TOKENS).map((term) => codesOf(term, soundOf)),
        whole: [soundOf(joinedKey(terms))],
      };
    },
    exactKeys: (standard) => lexicon.exactKeys(inSpokenOrder(standard, lexicon)),
  };
};
