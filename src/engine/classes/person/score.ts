import type { Gradient } from "../../text/metrics.ts";
import { consonantsOf } from "../../text/spelling.ts";
import { Alignment, type Side, UNPAIRED } from "../words/alignment.ts";
import { soundOf } from "../words/keys.ts";
import { isClipped, RESPELT, SURELY_ALIKE, typoLikeness } from "../words/likeness.ts";
import { isMinor, type Name } from "../words/name-matcher.ts";
import type { Word } from "../words/word.ts";

export interface NameWord extends Word {
  /** Arabic and Hebrew leave out the short vowels, so their letters spell MUHAMMAD as MHMD. */
  unvowelled: boolean;
  /** Whether it is known as a given name. */
  given: boolean;
  generation: boolean;
  particle: boolean;
  rank: boolean;
  /** Whether it could be initials written together: JP, JRR. */
  initials: boolean;
}
type PersonName = Name<NameWord>;

const SOUNDS_ALIKE = 0.88;
const SAME_CONSONANTS = 0.8;
const INITIAL = 0.72;
const CLIPPED = 0.66;
/** Two names in their own right, however alike they look: Tim and Tom. */
const OTHER_NAME = 0.5;

/** What is left of the score when one name lacks a word of the other. */
const WITHOUT = { minor: 0.95, initial: 0.94, middle: 0.92, last: 0.86, first: 0.8 };
const REORDERED = 0.97;
const SHUFFLED = 0.9;
const NOT_ENOUGH = 0.6;
const OTHER_SCRIPT = 0.89;

/** Many languages make a woman's name from a man's with a last A: Daniel and Daniela, Mario and Maria. */
function differInGender({ letters: short }: NameWord, { letters: long }: NameWord): boolean {
  if (short.length + 1 === long.length) return long.endsWith("A") && long.startsWith(short) && !short.endsWith("A");
  const endings = short.at(-1)! + long.at(-1)!;
  return (endings === "AO" || endings === "OA") && short.slice(0, -1) === long.slice(0, -1);
}

function likeness(a: NameWord, b: NameWord, gradient: Gradient): number {
  if (a.letters.length > b.letters.length) return likeness(b, a, gradient);
  if (a.spelling === b.spelling) return RESPELT;
  if (a.letters.length === 1) return !b.generation && a.letters[0] === b.letters[0] ? INITIAL : 0;
  if (a.generation && b.generation) return 0;
  if (a.unvowelled && consonantsOf(a.letters) === consonantsOf(b.letters)) return SAME_CONSONANTS;
  const typed = typoLikeness(a, b, gradient, 0.5);
  const alike = Math.max(typed, isClipped(a, b) ? CLIPPED : 0);
  if (alike === 0) return 0;
  if ((a.given && b.given) || differInGender(a, b)) return Math.min(alike, OTHER_NAME);
  // Not all the way, so that the gradient still tells.
  const soundsAlike = a.letters.length > 4 && typed < SOUNDS_ALIKE && soundOf(a.letters) === soundOf(b.letters);
  return soundsAlike ? (typed + 4 * SOUNDS_ALIKE) / 5 : alike;
}

export const alignment = new Alignment<NameWord>({ likeness, asInitials: (word) => (word.initials ? INITIAL : 0) });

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

  count(name: PersonName, side: Side<NameWord>, other: PersonName): void {
    this.paired = this.sum = this.best = this.unpaired = this.unpairedMinor = this.unpairedParticles = this.turns = 0;
    this.least = this.lacking = 1;
    let first = UNPAIRED;
    let previous = UNPAIRED;
    for (let at = 0; at < name.words.length; at++) {
      const partner = side.partner[at]!;
      if (partner === UNPAIRED) this.#countUnpaired(name, at);
      else if (!isMinor(name, at) || !isMinor(other, partner)) {
        const alike = side.likeness[at]!;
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

  #countUnpaired(name: PersonName, at: number): void {
    const word = name.words[at]!;
    if (isMinor(name, at)) {
      this.unpairedMinor++;
      if (word.particle) this.unpairedParticles++;
      return;
    }
    this.unpaired++;
    if (word.han) this.lacking *= NOT_ENOUGH;
    else if (this.paired === 0) this.lacking *= WITHOUT.first;
    else if (word.letters.length === 1) this.lacking *= WITHOUT.initial;
    else this.lacking *= at === name.words.length - 1 ? WITHOUT.last : WITHOUT.middle;
  }
}

const left = new Tally();
const right = new Tally();

/** The weakest pair of words counts for much, since sharing a surname does not make two people one. */
export function scoreAligned(a: PersonName, b: PersonName, notes?: string[]): number {
  if (alignment.a.unpaired === a.words.length) return 0;
  left.count(a, alignment.a, b);
  right.count(b, alignment.b, a);
  const best = Math.max(left.best, right.best);
  const contradicted = Math.min(left.unpaired, right.unpaired);
  const paired = left.paired + right.paired;
  if (paired === 0 || (best < OTHER_NAME && contradicted > 0)) return 0;

  const mean = (left.sum + right.sum) / (paired + 2 * contradicted);
  let score = 60 * mean + (contradicted > 0 ? 0 : 40 * Math.min(left.least, right.least));
  if (contradicted > 0) notes?.push("each name has a part that the other contradicts");
  else score *= left.lacking * right.lacking;
  if (left.unpairedMinor + right.unpairedMinor > 0) score *= WITHOUT.minor;
  if (left.turns > 0) {
    notes?.push("the order differs");
    score *= left.rotated ? REORDERED : SHUFFLED;
  }

  const lone = Math.min(left.paired, right.paired) === 1 && left.unpaired + right.unpaired > 0 && contradicted === 0;
  if (lone || best === 0) {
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
  return best < SURELY_ALIKE ? Math.min(score, 100 * SURELY_ALIKE - 0.5) : score;
}
