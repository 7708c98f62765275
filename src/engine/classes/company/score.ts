import { isAbjad } from "../../text/fold.ts";
import { editDistance, type Gradient } from "../../text/metrics.ts";
import { isReadingOf } from "../person/by-sound.ts";
import { Alignment, type Side, UNPAIRED } from "../words/alignment.ts";
import { isClipped, RESPELT, SURELY_ALIKE, typoLikeness } from "../words/likeness.ts";
import { isMinor, type Name } from "../words/name-matcher.ts";
import type { Word } from "../words/word.ts";

/** How much a word says about which company is meant. */
export const WEIGHT = { distinctive: 1, trade: 0.5, filler: 0.25, form: 0.06, linking: 0.04 };

export interface CompanyWord extends Word {
  weight: number;
  /** The number that it states, in digits. */
  number: string | undefined;
  /** Whether it is a word such as Holdings or East, which makes another company of the same group. */
  sister: boolean;
  /** Whether it is a common name of people. St Mary's is no slip for St Mark's. */
  personal: boolean;
  /** A word of the lists or of an ER rule. Two such words are two words, not one and its misspelling. */
  known: boolean;
  /** Whether it could be a longer word without its vowels: PRTNRS. */
  contracted: boolean;
}
type CompanyName = Name<CompanyWord>;

const SAME_NUMBER = 0.98;
const ABBREVIATED = 0.84;
const VOWELLED = 0.88;
const CLIPPED = 0.5;
const HAN_SLIP = 0.75;
const SHORTEST_HAN_WITH_SLIP = 5;
const REORDERED = 0.94;
/** What is left of the score where each name has a telling word that the other lacks. */
const CONTRADICTED = 0.68;
const OTHER_SERIES = 0.8;
/** The most for two companies of one group: where each name has its own mark, and where only one has a mark. */
const SISTERS = { both: 45, one: 60 };
const NOTHING_DISTINCTIVE = 0.8;
const TRAILING_EXCUSED = 0.75;
/** The least score of a name that is cut short, and how much of its plain score is added so that nearer ranks first. */
const SHORTENED = { least: 70, rise: 0.1 };

/** Presses the scores from `from` to 100 in under `ceiling`, so that the nearer of two names still ranks first. */
const squeeze = (score: number, from: number, ceiling: number): number =>
  score > from ? from + ((score - from) * (ceiling - from)) / (100 - from) : score;

/** Whether one word is the other with letters left out: PRTNRS, or GENERTG for a word of the lists. */
function isContraction(a: CompanyWord, b: CompanyWord): boolean {
  const [short, long] = [a.letters, b.letters];
  if ((a.mask & ~b.mask) !== 0 || long.length < short.length + 2 || short[0] !== long[0]) return false;
  const plausible = a.contracted
    ? b.known || short.length > 3
    : b.known && short.length > 4 && short.at(-1) === long.at(-1);
  let found = 0;
  for (let at = 0; plausible && at < long.length; at++) if (long[at] === short[found]) found++;
  return found === short.length;
}

/** In a short brand one other character is another brand. An unlisted trade may have stayed joined to one of them. */
function likenessOfHan({ term: { text: a }, known }: CompanyWord, other: CompanyWord): number {
  const b = other.term.text;
  const shorter = Math.min(a.length, b.length);
  if (known || other.known || shorter < 2) return 0;
  if (shorter >= SHORTEST_HAN_WITH_SLIP && editDistance(a, b) === 1) return HAN_SLIP;
  return a.startsWith(b) || b.startsWith(a) ? CLIPPED : 0;
}

function likeness(a: CompanyWord, b: CompanyWord, gradient: Gradient): number {
  if (a.han && b.han) return likenessOfHan(a, b);
  if (a.letters.length > b.letters.length) return likeness(b, a, gradient);
  if (a.number !== undefined && b.number !== undefined) return a.number === b.number ? SAME_NUMBER : 0;
  if (a.spelling === b.spelling) return RESPELT;
  if (isAbjad(a.term.text) !== isAbjad(b.term.text) && !a.hasDigit && !b.hasDigit) {
    const [script, latin] = isAbjad(a.term.text) ? [a, b] : [b, a];
    if (isReadingOf(script.term.text, latin.letters)) return VOWELLED;
  }
  if (a.hasDigit || b.hasDigit || a.letters.length < 3 || a.linking) return 0;
  if (a.personal && b.personal && a.letters.length === b.letters.length) return 0;
  const clipped = isClipped(a, b);
  if (a.known && b.known) return clipped && a.weight < 1 && b.weight < 1 && a.letters.length > 4 ? ABBREVIATED : 0;
  if (clipped && b.known) return ABBREVIATED;
  if (isContraction(a, b)) return ABBREVIATED;
  // Three letters are initials, where one other letter is another company.
  const typed = a.letters.length === 3 && !b.known ? 0 : typoLikeness(a, b, gradient, 0.72);
  return typed === 0 && clipped && a.letters.length > 3 ? CLIPPED : typed;
}

function asInitials(word: CompanyWord): number {
  if (word.hasDigit || word.linking || word.letters.length < 2 || word.letters.length > 8) return 0;
  return word.letters.length === 2 ? 0.74 : 0.8;
}

export const alignment = new Alignment<CompanyWord>({ likeness, asInitials });

const weightAt = (name: CompanyName, at: number): number => (isMinor(name, at) ? WEIGHT.form : name.words[at]!.weight);

/** A word that is said twice marks nothing the second time. */
function isMark(name: CompanyName, at: number): boolean {
  const { sister, number, term } = name.words[at]!;
  if (!(sister || (number !== undefined && at > 0)) || isMinor(name, at)) return false;
  return name.words.findIndex((word) => word.term.text === term.text) === at;
}

/** What one name's words came to in the alignment. */
class Tally {
  total = 0;
  agreed = 0;
  /** The weights of the heaviest unpaired word, the heaviest paired one, and the heaviest that surely agrees. */
  unpaired = 0;
  paired = 0;
  sure = 0;
  /** The weight of the unpaired words after the legal form, which are often a town or a trading name. */
  trailing = 0;
  unpairedNumber = false;
  /** Whether an unpaired word marks one company of a group: a sister word, or a number after the name's start. */
  marked = false;
  reordered = false;
  numbersReordered = false;
  /** Whether a distinctive word is left out before one that is paired. */
  skips = false;

  count(name: CompanyName, side: Side<CompanyWord>): void {
    this.total = this.agreed = this.unpaired = this.paired = this.sure = this.trailing = 0;
    this.unpairedNumber = this.marked = this.reordered = this.numbersReordered = this.skips = false;
    let previous = UNPAIRED;
    let previousNumber = UNPAIRED;
    let afterForm = false;
    for (let at = 0; at < name.words.length; at++) {
      const weight = weightAt(name, at);
      const partner = side.partner[at]!;
      const isNumber = name.words[at]!.number !== undefined;
      this.total += weight;
      afterForm ||= weight === WEIGHT.form && this.paired >= WEIGHT.trade;
      if (partner === UNPAIRED) {
        this.unpaired = Math.max(this.unpaired, weight);
        this.unpairedNumber ||= isNumber;
        // After the legal form stands an address, with its own numbers and countries.
        this.marked ||= !afterForm && isMark(name, at);
        if (afterForm && !isNumber) this.trailing += weight;
        continue;
      }
      this.agreed += weight * side.likeness[at]!;
      // A number picks one of a series, but says nothing about whose series it is.
      const telling = isNumber && name.words.length > 1 && at > 0 ? WEIGHT.trade : weight;
      this.paired = Math.max(this.paired, telling);
      if (side.likeness[at]! >= SURELY_ALIKE) this.sure = Math.max(this.sure, telling);
      if (weight < WEIGHT.filler) continue;
      this.skips ||= this.unpaired === WEIGHT.distinctive;
      this.reordered ||= partner < previous;
      this.numbersReordered ||= isNumber && partner < previousNumber;
      previous = partner;
      if (isNumber) previousNumber = partner;
    }
  }
}

const left = new Tally();
const right = new Tally();

/** Whether one name is the other's distinctive start, without the words that describe it: Orvane, Orvane Marine Paints. */
const isShortened = (short: Tally, long: Tally): boolean =>
  short.unpaired < WEIGHT.filler &&
  short.agreed >= SURELY_ALIKE * (short.total - WEIGHT.form) &&
  Math.min(short.sure, long.sure) === WEIGHT.distinctive &&
  !(long.skips || long.reordered || long.unpairedNumber);

/** The weighted share of the words that agree, less for what contradicts. */
export function scoreAligned(a: CompanyName, b: CompanyName, notes?: string[]): number {
  if (alignment.a.unpaired === a.words.length) return 0;
  left.count(a, alignment.a);
  right.count(b, alignment.b);
  const paired = Math.max(left.paired, right.paired);
  const unpaired = Math.max(left.unpaired, right.unpaired);
  if (paired < WEIGHT.filler && unpaired > paired) return 0;

  const excused = Math.min(left.unpaired, right.unpaired) < WEIGHT.filler ? left.trailing + right.trailing : 0;
  let score = (100 * (left.agreed + right.agreed)) / (left.total + right.total - TRAILING_EXCUSED * excused);
  const contradiction = Math.min(1, (left.unpaired * right.unpaired) / WEIGHT.trade ** 2);
  score *= 1 - (1 - CONTRADICTED) * contradiction;
  if (contradiction === 1) notes?.push("each name has a telling word that the other lacks");
  if ((left.unpairedNumber && right.unpairedNumber) || left.numbersReordered) {
    notes?.push("the numbers differ");
    score *= left.numbersReordered ? CONTRADICTED : OTHER_SERIES;
  }
  if (left.reordered) {
    notes?.push("the order differs");
    score *= REORDERED;
  }
  if (paired <= WEIGHT.trade && unpaired >= WEIGHT.trade && excused === 0) {
    notes?.push("only common words are shared");
    score *= NOTHING_DISTINCTIVE;
  }
  if (left.marked || right.marked) {
    notes?.push("a number, or a word such as Holdings or East, marks another company of the group");
    const most = Math.min(left.unpaired, right.unpaired) < WEIGHT.filler ? SISTERS.one : SISTERS.both;
    return squeeze(score, most - 15, most);
  }
  const shortened = SHORTENED.least + SHORTENED.rise * score;
  if (score < shortened && (isShortened(left, right) || isShortened(right, left))) {
    notes?.push("one name is the start of the other");
    return shortened;
  }
  const sure = Math.max(left.sure, right.sure) >= Math.min(paired, WEIGHT.trade);
  if (!sure || unpaired >= WEIGHT.trade || a.han !== b.han) return squeeze(score, 80, 89);
  // A group is not quite the company of the same name, however long the rest of the name.
  return unpaired >= WEIGHT.filler ? squeeze(score, 90, 93) : score;
}
