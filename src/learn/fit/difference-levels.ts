// How like names differ, as EM sees it. The levels are the DIFFERENCES.
import { DIFFERENCES } from "../../schema/learned-model.ts";
import { PRIORS, type Tie } from "../priors/index.ts";
import type { Role } from "../roles.ts";
import type { Levels, ScoreTraits } from "./levels.ts";
import { normalised, sum } from "./numbers.ts";
import { blend, trim } from "./shares.ts";

/** The first few are how one name gets written twice. */
const LIGHT = 3;
const MORE_WORDS = DIFFERENCES.indexOf("moreWords");

export class DifferenceLevels implements Levels {
  readonly count = DIFFERENCES.length;
  readonly unaided: Levels | undefined;
  readonly #mostLight: number[];

  constructor(
    readonly role: Role,
    private readonly traits: Pick<ScoreTraits, "compete" | "canConfirm">,
    isAided = true,
  ) {
    const { mostLightForEachGrave, amongRivals } = PRIORS.differences;
    this.#mostLight = traits.compete ? amongRivals : isAided ? mostLightForEachGrave : [];
    this.unaided = isAided ? new DifferenceLevels(role, traits, false) : undefined;
  }

  byChance(counts: Float64Array): number[] {
    return this.#mostlyGrave(blend(counts, PRIORS.differences.byChance, PRIORS.worth.kind));
  }

  ordered(chance: number[]): number[] {
    return chance;
  }

  inMatches(counts: Float64Array) {
    const { inMatches, mostForEachLight, unconfirmedMoreWords } = PRIORS.differences;
    const { compete, canConfirm } = this.traits;
    const shares = blend(counts, inMatches, PRIORS.worth.matches);
    if (!compete && !canConfirm) trim(shares, MORE_WORDS, MORE_WORDS + 1, unconfirmedMoreWords * shares[0]!);
    const light = compete ? 1 : sum(shares, 0, LIGHT);
    shares.forEach((_, level) => trim(shares, level, level + 1, mostForEachLight[level]! * light));
    return { shares: normalised(shares), kept: sum(shares) };
  }

  inKind(_tie: Tie, counts: Float64Array): number[] {
    return this.#mostlyGrave(blend(counts, PRIORS.differences.inLookAlikes, PRIORS.worth.kind));
  }

  /** Names that are alike by chance differ gravely more often than lightly. */
  #mostlyGrave(shares: number[]): number[] {
    const grave = sum(shares, LIGHT);
    this.#mostLight.forEach((most, level) => trim(shares, level, level + 1, most * grave));
    return normalised(shares);
  }
}
