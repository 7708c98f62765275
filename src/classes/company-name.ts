import { fold } from "../text/fold.ts";
import { memoise } from "../text/memo.ts";
import { isNumeral, joinLetters, numberIn, splitHan, words } from "../text/tokens.ts";
import { alignment, type CompanyWord, scoreAligned, WEIGHT } from "./company/score.ts";
import {
  ALSO_NAMES,
  COMPANY,
  CONTRASTING_WORDS,
  FILLER_WORDS,
  LINKING_WORDS,
  NEVER_FIRST,
  TRADE_WORDS,
} from "./company/word-lists.ts";
import { lexiconCache, type Placement, type Term } from "./lexicon.ts";
import { isPlaceholder } from "./placeholder.ts";
import type { KeyParts, MatchClass } from "./types.ts";
import { codesOf, joinedKey, joinHanTerms, MOST_KEY_TOKENS, soundOf } from "./words/keys.ts";
import { type Name, nameOf, nameScoring } from "./words/name-matcher.ts";
import { vocabularies, wordOf } from "./words/word.ts";

const AMPERSAND = /&AMP;|[&+]/g;
/** Letters that dots, strokes or hyphens tie together: L.L.P., A/S, K-L-N. */
const TIED_LETTERS = /(?<![A-Z0-9'])[A-Z](?:(?:\. ?|[/-])[A-Z](?![A-Z0-9']))+/g;
const CONTRACTED = /^[A-Z][^AEIOU\d]{2,6}$/;
const ACRONYM = /^[A-Z]{2,8}$/;

function tidy(folded: string): string {
  const tied = folded.replace(AMPERSAND, " AND ").replace(TIED_LETTERS, (letters) => words(letters).join(""));
  return joinLetters(words(tied)).join(" ");
}

const wordsIn = (standard: string): string[] => splitHan(standard.split(" "));

const placement: Placement = (list, start, end) => {
  if (end - start > 1) return true;
  const word = list[start]!;
  return ALSO_NAMES.has(word) ? start > 0 && end === list.length : start > 0 || !NEVER_FIRST.has(word);
};

function singular(word: string): string {
  if (word.length < 5 || !word.endsWith("S") || word.endsWith("SS")) return word;
  return word.endsWith("IES") ? `${word.slice(0, -3)}Y` : word.slice(0, -1);
}

const lists = (list: ReadonlySet<string>, word: string): boolean =>
  list.has(word) || list.has(singular(word)) || (word.length > 3 && list.has(`${word}S`));

function weightOf({ text, groups }: Term): number {
  if (LINKING_WORDS.has(text)) return WEIGHT.linking;
  if (COMPANY.has(text)) return WEIGHT.form;
  const meanings = [text, ...groups.map((group) => group.items[0]!)];
  if (meanings.some((meaning) => lists(FILLER_WORDS, meaning))) return WEIGHT.filler;
  return meanings.some((meaning) => lists(TRADE_WORDS, meaning)) ? WEIGHT.trade : WEIGHT.distinctive;
}

const numberOf = ({ text, groups }: Term): string | undefined =>
  numberIn(text) ?? groups.map((group) => group.items[0]!).find(isNumeral);

const lexiconFor = lexiconCache((term) => wordsIn(tidy(fold(term))));

const vocabularyOf = vocabularies((term): CompanyWord => {
  const weight = weightOf(term);
  const word = wordOf(term, weight === WEIGHT.linking, singular);
  return Object.assign(word, {
    weight: word.han ? WEIGHT.han : weight,
    number: numberOf(term),
    known: weight < WEIGHT.distinctive || term.groups.length > 0 || CONTRASTING_WORDS.has(term.text),
    contracted: CONTRACTED.test(term.text),
  });
});

/** In AB Volvo the first word is a legal form, where the name has no other. */
const leadsWithForm = (word: CompanyWord, at: number, count: number): boolean =>
  at === 0 && count > 1 && ALSO_NAMES.has(word.term.text);

const codeOf = memoise((text): string => numberIn(text) ?? soundOf(singular(text)));

function keyPartsOf(terms: Term[]): KeyParts {
  const unlinked = terms.filter((term) => !LINKING_WORDS.has(term.text));
  const kept = unlinked.length > 0 ? unlinked : terms;
  const rank = (term: Term) => (numberOf(term) === undefined ? weightOf(term) : WEIGHT.trade);
  const ranked = kept.slice(0, 4 * MOST_KEY_TOKENS).map((term) => ({ term, rank: rank(term) }));
  ranked.sort((a, b) => b.rank - a.rank);
  const whole = [codeOf(joinedKey(kept))];
  const acronym = kept.length === 1 ? kept[0]!.text : kept.map((term) => term.text[0]).join("");
  if (ACRONYM.test(acronym) && (kept.length > 1 ? acronym.length > 2 : acronym.length < 6)) whole.push(`.${acronym}`);
  return { tokens: ranked.slice(0, MOST_KEY_TOKENS).map(({ term }) => codesOf(term, codeOf)), whole };
}

export const matchCompanyName: MatchClass<Name<CompanyWord>> = ({ layers, gradientType }) => {
  const lexicon = lexiconFor(layers);
  const wordFor = vocabularyOf(lexicon);
  return {
    ...nameScoring(alignment, scoreAligned, gradientType),
    standardise(raw) {
      const folded = fold(raw);
      return isPlaceholder(folded) ? undefined : tidy(folded);
    },
    read(standard) {
      const reading = lexicon.read(wordsIn(standard), placement);
      return nameOf(reading, wordFor, reading.marks === "" ? leadsWithForm : undefined);
    },
    keyParts: (standard) => keyPartsOf(joinHanTerms(lexicon.keyTerms(wordsIn(standard)))),
    exactKeys: (standard) => lexicon.exactKeys(wordsIn(standard)),
  };
};
