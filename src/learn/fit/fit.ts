// Fits a learned rule's model to a sample of standardised records.
import { compileMeasure, measure, SAME } from "../../engine/learned/measure.ts";
import { RecordPair } from "../../engine/pair.ts";
import { MISSING, type ScoredPurpose } from "../../engine/scorer.ts";
import { profileSides } from "../../engine/side.ts";
import type { Engine, Profile } from "../../engine/types.ts";
import type { ComparisonMethod, LearnedModel } from "../../schema/learned-model.ts";
import { ROLES, type Role } from "../roles.ts";
import { profileOf, type Rows } from "../rows.ts";
import type { Sample, Sampler } from "../sample.ts";
import { fitMixture, type Observations } from "./em.ts";
import { keyField, shapesFor, TWO_WORDS, type FieldKeys } from "./field-keys.ts";
import { withoutGiants } from "./giants.ts";
import { nonMatchKinds } from "./kinds.ts";
import { FieldLevels, SAME_LEVEL, sum } from "./levels.ts";
import { withRivals, writeModel, type Method } from "./model.ts";
import { OneToOne } from "./one-to-one.ts";
import { drawPairs, type Pairs } from "./pairs.ts";
import { findPatterns } from "./patterns.ts";
import { leastOverlapOf } from "./screens.ts";
import { commonValues, commonWords } from "./terms.ts";

/** Up to this many rows are all used, as linking needs to see every competitor. More are sampled. */
const MOST_WHOLE = 30_000;
/** In a thinner sample, the few pairs of neighbours and namesakes that it catches each stand for too many. */
const SAMPLED_ROWS = { share: 0.007, least: 7000, most: 140_000 };
const PAIRS = { aRow: 45, least: 15_000, most: 100_000, aSampledRow: 45 / 7 };
/** A value is kept in the model only if about this many entities have it. */
const LEAST_ENTITIES = 6;
/** With fewer fields that most pairs have, the data alone cannot tell matches from chance. */
const FIELDS_TO_TELL = 3;
const NEVER_KEPT: Role[] = ["email", "identifier"];

export interface FitField {
  purpose: ScoredPurpose;
  role: Role;
  method: ComparisonMethod;
}

export interface FitInput {
  engine: Engine;
  fields: FitField[];
  sample: Sample;
  profiles: Profile[];
  /** How many records the sample was drawn from. */
  recordCount: number;
  /** Only records of two systems can match; and with `oneToOne`, each at most one of another system. */
  acrossSystems: boolean;
  oneToOne: boolean;
}

export interface Fitted {
  model: LearnedModel;
  pairs: Pairs;
  /** Pairs of one system, where those cannot match. Keys bring them together all the same. */
  idlePairs: Pairs | undefined;
  /** Each pair's probability of being a match, and its score in each field. */
  probabilities: Float64Array;
  /** The same probability where no pair competes with another. */
  alone: Float64Array;
  scores: Int8Array[];
  keys: FieldKeys[];
  /** How many records the typical record's entity has. */
  entitySize: number;
}

const sampledRows = (rowCount: number): number =>
  Math.min(SAMPLED_ROWS.most, Math.max(SAMPLED_ROWS.least, SAMPLED_ROWS.share * rowCount));

export function fitInput(
  engine: Engine,
  fields: FitField[],
  data: Rows,
  sampler: Sampler,
): Omit<FitInput, "acrossSystems" | "oneToOne"> {
  const telling = fields
    .filter(({ role }) => !ROLES[role].isWeak)
    .flatMap(({ purpose }) => [...engine.parts.columns[purpose.columns[0]!.position]!.readers.values()])
    .flatMap(({ slots }) => slots.flat().map(({ colName }) => colName));
  const positions = telling.map((name) => data.columns.findIndex((column) => `${name}.`.startsWith(`${column}.`)));
  const columns = [...new Set(positions)].filter((position) => position >= 0);
  const sample = sampler.clustered(data.rowCount <= MOST_WHOLE ? MOST_WHOLE : sampledRows(data.rowCount), columns);
  const profiles = sample.rows.map((row) => profileOf(engine, data, row));
  return { engine, fields, sample, profiles, recordCount: sampler.recordCount };
}

const valuesOf = (profiles: Profile[], { purpose }: FitField): string[][] =>
  profiles.map(({ values }) => values[purpose.columns[0]!.position]!);

function methodOf(field: FitField, { fields, profiles, sample }: FitInput): Method {
  const partner = ({ givenName: "surname", surname: "givenName" } as Partial<Record<Role, Role>>)[field.role];
  const swapsWith = fields.find(({ role }) => role === partner)?.purpose.purposeName;
  return {
    purposeName: field.purpose.purposeName,
    method: field.method,
    ...(swapsWith && { swapsWith }),
    ...(field.method === "words" && { commonWords: commonWords(valuesOf(profiles, field), sample.draws) }),
  };
}

function scorePairs({ engine, profiles }: FitInput, methods: Method[], { a, b }: Pairs): Int8Array[] {
  const measures = methods.map((method) => compileMeasure(method, engine.purposes));
  const sides = profiles.map(profileSides(engine.parts.columns.length, profiles.length + 1000));
  const scores = methods.map(() => new Int8Array(a.length));
  let pair: RecordPair | undefined;
  for (let at = 0; at < a.length; at++) {
    const [left, right] = [sides[a[at]!]!, sides[b[at]!]!];
    pair = pair?.reset(left, right) ?? new RecordPair(left, right);
    for (let field = 0; field < measures.length; field++) scores[field]![at] = measure(pair, measures[field]!);
  }
  return scores;
}

function numberSystems(profiles: Profile[]): Int32Array {
  const names = [...new Set(profiles.map(({ system }) => system))];
  const numbers = new Map(names.map((name, number) => [name, number]));
  return Int32Array.from(profiles, ({ system }) => numbers.get(system)!);
}

/** `leastCount` is how often a value must occur to be weighed as a common one. */
function observe(
  input: FitInput,
  pairs: Pairs,
  scores: Int8Array[],
  leastCount: number,
): Omit<Observations, "oneToOne"> {
  const { fields, profiles, sample, recordCount } = input;
  const sameLevels: Uint8Array[] = [];
  const levels = fields.map((field) => {
    const values = valuesOf(profiles, field);
    const groups = NEVER_KEPT.includes(field.role) ? [] : commonValues(values, sample.draws, leastCount);
    const groupOf = new Map(groups.flatMap((group, at) => group.values.map((value) => [value, at + 1])));
    sameLevels.push(Uint8Array.from(values, ([value = ""]) => SAME_LEVEL + (groupOf.get(value) ?? 0)));
    return new FieldLevels(field.role, field.method, groups);
  });
  const patterns = findPatterns(pairs.a.length, fields.length, (pair, field) => {
    const score = scores[field]![pair]!;
    if (score === SAME) return sameLevels[field]![pairs.a[pair]!]!;
    return score === MISSING ? levels[field]!.count : Math.floor(score / 10);
  });
  const usual = scores.filter((field) => field.filter((score) => score !== MISSING).length > field.length / 2).length;
  const isThin = usual < FIELDS_TO_TELL;
  const kinds = nonMatchKinds(
    fields.map(({ role }) => role),
    isThin,
  );
  return { fields: levels, kinds, isThin, patterns, weights: pairs.weight, recordCount };
}

/** How many draws the typical record's entity takes up. */
function drawsOfEntity({ sample }: FitInput, { a, b, copies }: Pairs, probabilities: Float64Array): number {
  const sizes = new Float64Array(sample.draws.length).fill(1);
  probabilities.forEach((probability, pair) => {
    if (sample.draws[a[pair]!] === sample.draws[b[pair]!]) return;
    sizes[a[pair]!]! += probability * copies[pair]!;
    sizes[b[pair]!]! += probability * copies[pair]!;
  });
  return sizes.sort()[sizes.length >> 1] ?? 1;
}

export function fitModel(input: FitInput): Fitted {
  const { fields, profiles } = input;
  const { pairWeight } = input.sample;
  const budget = Math.min(
    input.recordCount <= MOST_WHOLE ? PAIRS.most : PAIRS.aSampledRow * sampledRows(input.recordCount),
    Math.max(PAIRS.least, PAIRS.aRow * profiles.length),
  );
  const keys = fields.flatMap(({ purpose: { columns } }, field) =>
    shapesFor(profiles, columns[0]!).map((shape) => keyField(profiles, columns[0]!, field, shape)),
  );
  const systems = input.acrossSystems ? numberSystems(profiles) : undefined;
  const blocks = keys.flatMap(({ shape, records }) => (shape === TWO_WORDS ? [] : records));
  let pairs = drawPairs(profiles.length, blocks, { budget, systems, isAcross: true, pairWeight });
  const methods = fields.map((field) => methodOf(field, input));
  const scores = scorePairs(input, methods, pairs);

  const fitWith = (leastCount: number) => {
    const oneToOne =
      systems && input.oneToOne ? new OneToOne(pairs, systems, input.recordCount / profiles.length) : undefined;
    const seen = { ...observe(input, pairs, scores, leastCount), oneToOne };
    return { seen, fit: fitMixture(seen) };
  };
  let { seen, fit } = fitWith(2 * LEAST_ENTITIES);
  const size = drawsOfEntity(input, pairs, fit.probabilities);
  const evened = withoutGiants(input, pairs, fit.probabilities);
  pairs = evened ?? pairs;
  if (size > 2.5 || evened) ({ seen, fit } = fitWith((size > 2.5 ? size : 2) * LEAST_ENTITIES));

  fit.shares[0]! *= seen.oneToOne?.boost ?? 1;
  const written = methods.map((method, field) => {
    const leastOverlap = leastOverlapOf(input, { pairs, probabilities: fit.probabilities }, method, scores[field]!);
    return {
      method: { ...method, ...(leastOverlap && { leastOverlap }) },
      levels: seen.fields[field]!,
      scores: scores[field]!,
    };
  });
  const model = writeModel(fit, seen.kinds, written, profiles.length < input.recordCount);
  return {
    model: seen.oneToOne ? withRivals(model) : model,
    pairs,
    idlePairs:
      systems && drawPairs(profiles.length, blocks, { budget: budget / 2, systems, isAcross: false, pairWeight }),
    probabilities: fit.probabilities,
    alone: fit.alone,
    scores,
    keys,
    entitySize:
      1 +
      (2 * sum(fit.probabilities.map((probability, pair) => probability * pairs.weight[pair]!))) /
        (input.recordCount || 1),
  };
}
