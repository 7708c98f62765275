// The words that show what a column holds, and what its header says. They only have to cover a fair part of a column.
import { createRequire } from "node:module";
import { fold } from "../../engine/text/fold.ts";
import { writtenList } from "../../engine/text/word-lists.ts";
import type headers from "./headers.json";

/** Upper case, with Latin letters folded. Other scripts stay, since their words would collide in Latin letters. */
export const plain = (text: string): string =>
  text
    .normalize("NFKC")
    .replace(/\p{Script=Latin}+/gu, fold)
    .toUpperCase();

const listed = (file: string, ...names: string[]): string[] =>
  names.flatMap((name) => writtenList(file, name)).map(plain);
const own = (name: string): ReadonlySet<string> => new Set(listed("columns", name));

export const WORDS = {
  givenNames: new Set(listed("names", "male", "female", "either")),
  surnames: new Set([...listed("names", "surnames"), ...own("surnames")]),
  eastAsianSurnames: own("eastAsianSurnames"),
  notInNames: own("notInNames"),
  honorifics: own("honorifics"),
  organisationWords: own("organisationWords"),
  eastAsianOrganisations: own("eastAsianOrganisations"),
  streetWords: own("streetWords"),
  countries: own("countries"),
  male: own("male"),
  female: own("female"),
  noGender: own("noGender"),
};

export const EAST_ASIAN = /[\p{Script=Han}\p{Script=Hangul}\p{Script=Katakana}\p{Script=Hiragana}]/u;

/**
 * A term of headers.json is whole words, whose spaces may be left out. `*` lets a word go on, and `=` asks for the whole
 * header. East Asian terms are found anywhere, as those scripts part no words.
 */
function patternOf(term: string): string {
  const body = plain(term).replace(/[=*]/g, "").replaceAll(" ", " ?");
  if (term.startsWith("=")) return `^${body}$`;
  if (EAST_ASIAN.test(term)) return body;
  return `${term.startsWith("*") ? "" : "(?:^| )"}${body}${term.endsWith("*") ? "" : "(?: |$)"}`;
}

export type Meaning = keyof typeof headers;

// Importing JSON as a module prints a warning in Node 20.
const TERMS = createRequire(import.meta.url)("./headers.json") as typeof headers;
const MEANINGS = Object.fromEntries(
  Object.entries(TERMS).map(([meaning, lines]) => [
    meaning,
    new RegExp(lines.join(", ").split(", ").map(patternOf).join("|")),
  ]),
) as Record<Meaning, RegExp>;

/** These tell whose value it is, and so hold for all that is nested under them: `createdBy.email`, `spouse.dob`. */
const INHERITED: readonly Meaning[] = ["entry", "relative", "officer", "alias", "authors"];

/** These only say how to read a path: a step that wraps a value, and one that needs its parent to mean anything. */
const OF_STEPS: readonly Meaning[] = ["wrapper", "bare"];

const wordsOfStep = (step: string): string =>
  (
    plain(step.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, " ")).match(/[\p{L}\p{M}]+/gu) ?? []
  ).join(" ");

/** A dot before a space or at the end, as in "Reg. No.", is punctuation. */
export const stepsOf = (name: string): string[] => name.split(/(?<=.)\.(?=[\p{L}\d@$#_])/u);

/** What a column's name says. Of a path only the telling steps count, so `party.surname.value` says what `surname` does. */
export class Header {
  /** Its words, without numbers: "E-mail 2" has those of "E-mail". */
  readonly text: string;
  /** Its telling steps as they are written. */
  readonly written: string;
  readonly meanings: ReadonlySet<Meaning>;

  /** `shared` counts the first steps that all columns have, which tell nothing. */
  constructor(name: string, shared = 0) {
    const all = stepsOf(name).slice(shared);
    const telling = all.filter((step) => wordsOfStep(step) !== "" && !MEANINGS.wrapper.test(wordsOfStep(step)));
    const steps = telling.length > 0 ? telling : all.slice(0, 1);
    const from = steps.findLastIndex((step) => !MEANINGS.bare.test(wordsOfStep(step)));
    this.written = steps.slice(Math.max(0, from)).join(" ");
    this.text = wordsOfStep(this.written);
    const parents = steps.slice(0, -1).map(wordsOfStep);
    const holds = (meaning: Meaning) =>
      MEANINGS[meaning].test(this.text) ||
      (INHERITED.includes(meaning) && parents.some((parent) => MEANINGS[meaning].test(parent)));
    this.meanings = new Set(
      (Object.keys(MEANINGS) as Meaning[]).filter((meaning) => !OF_STEPS.includes(meaning) && holds(meaning)),
    );
  }
}
