import { Alignment, type Side, UNPAIRED } from "../words/alignment.ts";
import { SURELY_ALIKE } from "../words/likeness.ts";
import { isMinor, type Name } from "../words/name-matcher.ts";
import { isSyllabic, KNOWN } from "./known-names.ts";
import { isHangul, latinPattern } from "./korean.ts";
import { areManAndWoman, DOUBTFUL, INITIAL, isGiven, likeness, type NameWord, OTHER_NAME } from "./likeness.ts";

type PersonName = Name<NameWord>;

/** What is left of the score when one name lacks a word of the other. */
const WITHOUT = { minor: 0.95, initial: 0.94, middle: 0.92, last: 0.86, first: 0.8, character: 0.45 };
const REORDERED = 0.97;
const SHUFFLED = 0.9;
const NOT_ENOUGH = 0.68;
/** For the first of two given names, or of two surnames, against both. */
const FIRST_OF_TWO = 0.9;
const OTHER_SCRIPT = 0.89;

/** The scores of two people, from sharing least to sharing most. Relatives and a new surname must not overlap. */
const RELATIVES = { least: 10, most: 25 };
const OTHER_SURNAME = { least: 30, most: 45 };
const OTHER_INITIAL = { least: 40, most: 50 };
const MOST_IF_DOUBTFUL = 50;

export const alignment = new Alignment<NameWord>({ likeness, asInitials: (word) => (word.initials ? INITIAL : 0) });

/** Beside a Chinese or Korean surname, a letter that makes another syllable makes another name: Kim Jiwon, Kim Jiwoo. */
function isOtherSyllable({ words }: PersonName, at: number, other: NameWord, alike: number): boolean {
  const word = words[at]!;
  if (alike >= SURELY_ALIKE || word.han || other.han || !words.some((each) => each.eastAsian && each !== word))
    return false;
  // Karen Lee is no Korean name, though it could be spelt as one.
  if (isGiven(word) || isGiven(other) || !isSyllabic(word.letters) || !isSyllabic(other.letters)) return false;
  // EO and U write one Korean vowel.
  const [own, theirs] = [word, other].map(({ spelling }) => spelling.replace(/EO|EU/g, "U"));
  return own !== theirs;
}

/** What one name's words came to in the alignment. */
class Tally {
  /** The paired words that are not minor: how many, the sum of their likenesses, the least, and the most in full. */
  paired = 0;
  sum = 0;
  least = 1;
  best = 0;
  unpaired = 0;
  /** What is left of the score if the other name merely lacks the unpaired words. */
  lacking = 1;
  unpairedMinor = 0;
  unpairedParticles = 0;
  /** How often the order of the paired words turns back in the other name, and whether it is a mere rotation. */
  turns = 0;
  rotated = false;
  /** The words that are not minor, and have no partner or another name for one: the first one's place, and a bit each. */
  firstOdd = UNPAIRED;
  odd = 0;
  /** How many words agree before the first odd one, and in all. */
  agreeBefore = 0;
  agree = 0;

  count(name: PersonName, side: Side<NameWord>, other: PersonName): void {
    this.paired = this.sum = this.best = this.unpaired = this.unpairedMinor = this.unpairedParticles = this.turns = 0;
    this.least = this.lacking = 1;
    this.odd = this.agreeBefore = this.agree = 0;
    this.firstOdd = UNPAIRED;
    let first = UNPAIRED;
    let previous = UNPAIRED;
    for (let at = 0; at < name.words.length; at++) {
      const partner = side.partner[at]!;
      if (partner === UNPAIRED) this.#countUnpaired(name, at);
      else if (!isMinor(name, at) || !isMinor(other, partner)) {
        const alike = isOtherSyllable(name, at, other.words[partner]!, side.likeness[at]!)
          ? OTHER_NAME
          : side.likeness[at]!;
        if (alike > OTHER_NAME) this.agree++;
        else this.#countOdd(at);
        this.paired++;
        this.sum += alike;
        this.least = Math.min(this.least, alike);
        const inFull = name.words[at]!.letters.length > 1 && other.words[partner]!.letters.length > 1;
        if (inFull) this.best = Math.max(this.best, alike);
        if (first === UNPAIRED) first = partner;
        if (partner < previous) this.turns++;
        previous = partner;
      } else this.lacking *= side.likeness[at]! < 1 ? WITHOUT.minor : 1;
    }
    this.rotated = this.turns === 1 && previous < first;
  }

  #countOdd(at: number): void {
    if (this.odd === 0) {
      this.firstOdd = at;
      this.agreeBefore = this.agree;
    }
    this.odd |= 1 << at;
  }

  #countUnpaired(name: PersonName, at: number): void {
    const word = name.words[at]!;
    if (isMinor(name, at)) {
      this.unpairedMinor++;
      if (word.particle) this.unpairedParticles++;
      return;
    }
    this.unpaired++;
    this.#countOdd(at);
    if (word.han) this.lacking *= WITHOUT.character;
    else if (this.paired === 0) this.lacking *= WITHOUT.first;
    else if (word.letters.length === 1) this.lacking *= WITHOUT.initial;
    else this.lacking *= at === name.words.length - 1 ? WITHOUT.last : WITHOUT.middle;
  }
}

const left = new Tally();
const right = new Tally();

const isInitial = (word: NameWord): boolean => !word.han && word.letters.length === 1;

/** Ana Maria Ruiz and Ana Ruiz Tapia: one has a middle name, and the other a second surname. */
function lacksElsewhere(name: PersonName, middle: Tally, last: Tally): boolean {
  const word = name.words[middle.firstOdd]!;
  const placed = middle.agreeBefore > 0 && middle.agreeBefore < middle.agree && last.agreeBefore === last.agree;
  return placed && middle.unpaired === 1 && middle.turns === 0 && (isGiven(word) || isInitial(word));
}

/** Whether all that agrees in a name can be its given names, so that what differs is the surname. */
function agreesInGivenNames(name: PersonName, { agree, agreeBefore, firstOdd }: Tally): boolean {
  if (name.han) return agreeBefore === 0 && name.words.length > 2;
  if (agreeBefore < agree) return false;
  for (let at = 0; at < firstOdd; at++) {
    const word = name.words[at]!;
    // An unknown first word is a given name, unless a known one follows it: Okoro Mia.
    const fits = isGiven(word) || isInitial(word) || isMinor(name, at) || (at === 0 && !isGiven(name.words[firstOdd]!));
    if (!fits) return false;
  }
  return true;
}

/** In East Asia the given name comes last, and Abdul is only half of one. */
function mayDifferInGivenName({ words }: PersonName, { firstOdd }: Tally): boolean {
  const odd = words[firstOdd]!;
  if ((odd.known & ~KNOWN.surname) !== 0 || (firstOdd > 0 && words[firstOdd - 1]!.letters === "ABDUL")) return true;
  return words[0]!.eastAsian && isSyllabic(odd.letters);
}

const differsInInitial = ({ words }: PersonName, { odd, firstOdd, agree, agreeBefore }: Tally): boolean =>
  agree > 1 && agreeBefore > 0 && odd === 1 << firstOdd && isInitial(words[firstOdd]!);

function bandOf(a: PersonName, b: PersonName): typeof RELATIVES {
  if (differsInInitial(a, left) || differsInInitial(b, right)) return OTHER_INITIAL;
  if (left.agree === 0 || !agreesInGivenNames(a, left) || !agreesInGivenNames(b, right)) return RELATIVES;
  return mayDifferInGivenName(a, left) && mayDifferInGivenName(b, right) ? RELATIVES : OTHER_SURNAME;
}

/** Where each name has a part that the other contradicts. `share` is how much of them agrees. */
function scoreTwoPeople(a: PersonName, b: PersonName, share: number, notes?: string[]): number {
  const band = bandOf(a, b);
  notes?.push(band === OTHER_SURNAME ? "the surnames differ" : "each name has a part that the other contradicts");
  return band.least + (band.most - band.least) * share;
}

/** Whether the longer name only adds a second word of the same kind to the shorter: John Paul, Ortega Benitez. */
function addsSecond({ words }: PersonName, tally: Tally): boolean {
  const added = words[tally.firstOdd];
  if (!added || added.han || tally.unpaired > 1 || tally.agreeBefore === 0) return false;
  return isInitial(added) || isGiven(added) === isGiven(words[0]!);
}

function isRomanised(hangul: PersonName, latin: PersonName): boolean {
  const text = hangul.text.replaceAll(" ", "");
  return isHangul(text) && latinPattern(text).test(latin.text.replaceAll(" ", ""));
}

/** The weakest pair of words counts for much, since sharing a surname does not make two people one. */
export function scoreAligned(a: PersonName, b: PersonName, notes?: string[]): number {
  if (a.han !== b.han && (a.han ? isRomanised(a, b) : isRomanised(b, a))) {
    notes?.push("one is a usual Latin spelling of the other");
    return 100 * OTHER_SCRIPT;
  }
  if (alignment.a.unpaired === a.words.length) return 0;
  left.count(a, alignment.a, b);
  right.count(b, alignment.b, a);
  const best = Math.max(left.best, right.best);
  const least = Math.min(left.least, right.least);
  const paired = left.paired + right.paired;
  const bothLack = left.unpaired > 0 && right.unpaired > 0;
  if (paired === 0 || (best < DOUBTFUL && bothLack)) return 0;
  // Where one word stands for several, only one side may have found a contradiction.
  if (least <= OTHER_NAME && (left.odd === 0 || right.odd === 0)) return RELATIVES.most;
  if (least <= OTHER_NAME || (bothLack && !lacksElsewhere(a, left, right) && !lacksElsewhere(b, right, left))) {
    return scoreTwoPeople(a, b, (left.sum + right.sum) / (paired + 2 * Math.min(left.unpaired, right.unpaired)), notes);
  }

  let score = ((60 * (left.sum + right.sum)) / paired + 40 * least) * left.lacking * right.lacking;
  if (left.unpairedMinor + right.unpairedMinor > 0) score *= WITHOUT.minor;
  if (left.turns > 0) {
    notes?.push("the order differs");
    // José María is not María José, and the order of Han characters makes the name.
    const isOther = (a.han && b.han) || areManAndWoman(a.words[0]!, b.words[0]!);
    score *= left.rotated ? REORDERED : isOther ? WITHOUT.character : SHUFFLED;
  }

  const lone = Math.min(left.paired, right.paired) === 1 && left.unpaired + right.unpaired > 0;
  if (lone && best > 0 && (addsSecond(a, left) || addsSecond(b, right))) score *= FIRST_OF_TWO;
  else if (lone || (best === 0 && paired > 2)) {
    notes?.push("too little is shared to name one person");
    score *= lone ? NOT_ENOUGH : INITIAL;
  }
  if (left.unpairedParticles > 0 && right.unpairedParticles > 0) {
    notes?.push("the particles differ");
    score *= INITIAL;
  }
  if (a.han !== b.han) {
    notes?.push("many Han names share one Latin spelling");
    score *= OTHER_SCRIPT;
  }
  if (least <= DOUBTFUL) return Math.min(score, MOST_IF_DOUBTFUL);
  return best < SURELY_ALIKE ? Math.min(score, 100 * SURELY_ALIKE - 0.5) : score;
}
