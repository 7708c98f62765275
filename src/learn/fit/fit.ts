// Fits a learned rule's model: draw pairs, compare them, run EM, and find the systems that hold no duplicates.
import { SAME, type Method } from "../../engine/learned/measure.ts";
import { MISSING } from "../../engine/scorer.ts";
import type { Profile } from "../../engine/types.ts";
import type { LearnedModel } from "../../schema/learned-model.ts";
import { isAmong, PRIORS } from "../priors/index.ts";
import { comparePairs, implyingFields, methodOf, type Compared } from "./compare.ts";
import { DifferenceLevels } from "./difference-levels.ts";
import { findPatterns, fitMixture, type Fit } from "./em.ts";
import { keyField, shapesFor, TWO_WORDS, type FieldKeys } from "./field-keys.ts";
import { typicalEntityDraws, withoutOutsized } from "./large-entities.ts";
import { valuesOf, type FitInput, type LabelledPair } from "./input.ts";
import { nonMatchKinds } from "./kinds.ts";
import { leastOverlapOf } from "./least-overlap.ts";
import { EQUIVALENT_LEVEL, levelOf, SAME_LEVEL, ScoreLevels } from "./levels.ts";
import { withRivals, writeModel } from "./model.ts";
import { sum } from "./numbers.ts";
import { OneToOne } from "./one-to-one.ts";
import { drawPairs, pickPairs, type Pairs } from "./pairs.ts";
import { Systems } from "./systems.ts";
import { commonValues, namesakeRate } from "./terms.ts";

/** A value is kept in the model only if about this many entities have it. */
const LEAST_ENTITIES = 6;
const USUAL_ENTITY = 2.5;

export interface FitOptions {
  /** Only records of two systems can match. */
  acrossSystems: boolean;
  /** Whether no system holds duplicates. Unset, the rows are asked. */
  unique?: boolean | undefined;
  labels?: LabelledPair[] | undefined;
}

export interface Fitted extends Compared, Pick<Fit, "probabilities" | "alone"> {
  model: LearnedModel;
  pairs: Pairs;
  /** Pairs of one system, where those cannot match. Keys bring them together all the same. */
  idlePairs: Pairs | undefined;
  keys: FieldKeys[];
  /** By field: the shares of the matches whose values are the same, equivalent, and unlike. */
  agreement: { same: number; equivalent: number; unlike: number }[];
  /** How many records the typical record's entity has. */
  entitySize: number;
  /** How many pairs of the whole match. */
  matches: number;
  /** Whether a record's pairs competed for it. */
  compete: boolean;
  /** Whether no system holds duplicates, or the names of those that hold none. */
  unique: boolean | string[];
}

/** Compared pairs. The labelled ones come last, after all that `pairs` has. */
interface Evidence extends Compared {
  pairs: Pairs;
  /** Each pair's first record. */
  firsts: Profile[];
  labels: boolean[];
}

function gather(input: FitInput, methods: Method[], pairs: Pairs, labelled: LabelledPair[]): Evidence {
  const profiles = [...input.profiles, ...labelled.flatMap(({ a, b }) => [a, b])];
  const [a, b] = [pairs.a, pairs.b].map((ends, end) =>
    ends.concat(labelled.map((_, at) => input.profiles.length + 2 * at + end)),
  ) as [number[], number[]];
  const compared = comparePairs(input, methods, profiles, { a, b });
  return { ...compared, pairs, firsts: a.map((at) => profiles[at]!), labels: labelled.map(({ same }) => same) };
}

function onlyOf({ pairs, scores, differences, firsts, labels }: Evidence, isKept: (pair: number) => boolean): Evidence {
  const drawn = [...pairs.a.keys()].filter(isKept);
  const kept = [...drawn, ...labels.map((_, at) => pairs.a.length + at)];
  const pick = (values: Int8Array) => Int8Array.from(kept, (pair) => values[pair]!);
  return {
    pairs: pickPairs(pairs, drawn),
    scores: scores.map(pick),
    differences: differences.map((ways) => ways && pick(ways)),
    firsts: kept.map((pair) => firsts[pair]!),
    labels,
  };
}

/** Each field's levels, and each pair's level in it. `leastCount` is how often a value must occur to be a common one. */
function levelled(input: FitInput, evidence: Evidence, implying: number[][], leastCount: number, compete: boolean) {
  const { scores, differences, firsts } = evidence;
  const canConfirm = input.fields.some(({ role }) => isAmong(role, "confirming"));
  return input.fields.map((field, at) => {
    const { role, method, purpose } = field;
    const values = valuesOf(input.profiles, field);
    const groups = isAmong(role, "email identifier") ? [] : commonValues(values, input.sample.draws, leastCount);
    const groupOf = new Map(groups.flatMap((group, place) => group.values.map((value) => [value, place + 1])));
    const leastByChance = role === "personName" ? namesakeRate(values) : 0;
    const levels = new ScoreLevels(role, method, {
      groups,
      canMove: input.canMove,
      canConfirm,
      leastByChance,
      compete,
    });
    const { position } = purpose.columns[0]!;
    const ofPair = new Uint8Array(firsts.length).map((_, pair) => {
      const score = scores[at]![pair]!;
      if (score === MISSING || implying[at]!.some((other) => scores[other]![pair] === SAME)) return levels.count;
      return score === SAME ? SAME_LEVEL + (groupOf.get(firsts[pair]!.values[position]![0]!) ?? 0) : levelOf(score);
    });
    const ways = new DifferenceLevels(role, { compete, canConfirm });
    const differing = differences[at] && {
      levels: ways,
      ofPair: Uint8Array.from(differences[at], (way) => (way === MISSING ? ways.count : way)),
    };
    return { levels, ofPair, groups, differing };
  });
}

/** One run of EM, and a second where entities turn out so large that their own values look common. */
function fitEvidence(input: FitInput, evidence: Evidence, implying: number[][], systems: Systems | undefined) {
  const { recordCount, profiles } = input;
  const kinds = nonMatchKinds(
    input.fields.map(({ role }) => role),
    !input.canMove && !systems,
  );
  function fitWith(pairs: Pairs, entitySize: number) {
    const oneToOne = systems && new OneToOne(pairs, systems.ofRecord, recordCount / profiles.length);
    const fields = levelled(input, evidence, implying, entitySize * LEAST_ENTITIES, oneToOne !== undefined);
    const all = [...fields, ...fields.flatMap(({ differing }) => differing ?? [])];
    const fit = fitMixture({
      fields: all.map(({ levels }) => levels),
      patterns: findPatterns(
        evidence.firsts.length,
        all.map(({ ofPair }) => ofPair),
      ),
      weights: pairs.weight,
      labels: evidence.labels,
      kinds,
      recordCount,
      pairShare: Math.min(1, (2 * sum(pairs.weight)) / (recordCount * (recordCount - 1))) || 1,
      oneToOne,
    });
    return { ...evidence, ...fit, pairs, fields, kinds, oneToOne };
  }
  const first = fitWith(evidence.pairs, 2);
  const size = typicalEntityDraws(input, first.pairs, first.probabilities);
  const evened = withoutOutsized(input, first.pairs, first.probabilities);
  return size > USUAL_ENTITY || evened ? fitWith(evened ?? first.pairs, Math.max(2, size)) : first;
}

export function fitModel(input: FitInput, { acrossSystems, unique: told, labels = [] }: FitOptions): Fitted {
  const { fields, profiles, budget, recordCount } = input;
  const keys = fields.flatMap(({ purpose: { columns } }, field) =>
    shapesFor(profiles, columns[0]!).map((shape) => keyField(profiles, columns[0]!, field, shape)),
  );
  const systems = new Systems(profiles);
  const blocks = keys.flatMap(({ shape, records }) => (shape === TWO_WORDS ? [] : records));
  const drawing = { budget, systems: acrossSystems ? systems.ofRecord : undefined, ...input.sample };
  const methods = fields.map((field) => methodOf(field, input));
  const evidence = gather(input, methods, drawPairs(profiles.length, blocks, { ...drawing, isAcross: true }), labels);
  const implying = implyingFields(fields, evidence.pairs, evidence.scores);

  let fit = fitEvidence(input, evidence, implying, told ? systems : undefined);
  let unique = told ? systems.stillUnique(fit) : false;
  let idlePairs = acrossSystems
    ? drawPairs(profiles.length, blocks, { ...drawing, budget: budget / 2, isAcross: false })
    : undefined;
  if (told && !unique) {
    fit = fitEvidence(input, evidence, implying, undefined);
  } else if (told === undefined && systems.names.length > 1) {
    const isAcross = (pair: number) => systems.areTwo(evidence.pairs, pair);
    const linked = systems.mayAllBeUnique(fit) && fitEvidence(input, onlyOf(evidence, isAcross), implying, systems);
    unique = (linked && systems.areAllUnique(fit, linked)) || systems.uniqueOnes(fit);
    if (linked && unique === true) {
      idlePairs = onlyOf(evidence, (pair) => !isAcross(pair)).pairs;
      fit = linked;
    }
  }

  const { pairs, probabilities, oneToOne } = fit;
  const written = methods.map((method, at) => {
    const leastOverlap = leastOverlapOf(input, fit, method, fit.scores[at]!);
    const impliedBy = implying[at]!.map((other) => methods[other]!.purposeName);
    return {
      ...fit.fields[at]!,
      method: { ...method, ...(impliedBy.length > 0 && { impliedBy }), ...(leastOverlap && { leastOverlap }) },
      scores: fit.scores[at]!,
    };
  });
  // Where most records have a partner, a pair that no better one beats is likelier still.
  const headStart = 1 + PRIORS.headStart * Math.min(1, (2 * fit.sizes[0]!) / recordCount);
  const matches = fit.sizes[0]! * (oneToOne ? oneToOne.boost * headStart : 1);
  const model = writeModel({ ...fit, sizes: fit.sizes.with(0, matches) }, fit.kinds, written, {
    isSampled: profiles.length < recordCount,
    copies: PRIORS.records.copies * recordCount,
  });
  const found = sum(probabilities.map((probability, pair) => probability * pairs.weight[pair]!));
  return {
    ...fit,
    model: oneToOne ? withRivals(model) : model,
    idlePairs,
    keys,
    agreement: fit.fields.map(({ levels }, at) => ({
      same: sum(fit.levels[0]![at]!, SAME_LEVEL),
      equivalent: fit.levels[0]![at]![EQUIVALENT_LEVEL]!,
      unlike: levels.unlikeShare(fit.levels[0]![at]!),
    })),
    entitySize: 1 + (2 * found) / (recordCount || 1),
    matches: found,
    compete: oneToOne !== undefined,
    unique,
  };
}
