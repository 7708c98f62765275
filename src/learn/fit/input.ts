// What a fit is given: fields with their roles, and a sample of standardised records.
import type { ScoredPurpose } from "../../engine/scorer.ts";
import type { Engine, Profile } from "../../engine/types.ts";
import type { ComparisonMethod } from "../../schema/learned-model.ts";
import { isAmong } from "../priors/index.ts";
import { ROLES, type Role } from "../roles.ts";
import { profileOf, type Rows } from "../rows.ts";
import type { Sample, Sampler } from "../sample.ts";

/** Up to this many rows are all used, as linking needs to see every competitor. More are sampled. */
const MOST_WHOLE = 30_000;
/** In a thinner sample, the few pairs of neighbours and namesakes that it catches each stand for too many. */
const SAMPLED_ROWS = { share: 0.007, least: 7000, most: 140_000 };
/** Up to this many rows, the whole run is short enough to afford a larger sample. */
const MIDDLING = { rows: 300_000, sampled: 16_000 };
const PAIRS = { aRow: 45, least: 15_000, most: 100_000, aSampledRow: 45 / 7 };

export interface FitField {
  purpose: ScoredPurpose;
  role: Role;
  method: ComparisonMethod;
}

export interface LabelledPair {
  a: Profile;
  b: Profile;
  same: boolean;
}

export interface FitInput {
  engine: Engine;
  fields: FitField[];
  sample: Sample;
  profiles: Profile[];
  /** How many records the sample was drawn from. */
  recordCount: number;
  /** How many pairs to draw. */
  budget: number;
  /** The rows are people or registered firms, which may have several addresses. */
  canMove: boolean;
}

const sampledRows = (rowCount: number): number =>
  Math.min(
    SAMPLED_ROWS.most,
    Math.max(rowCount <= MIDDLING.rows ? MIDDLING.sampled : SAMPLED_ROWS.least, SAMPLED_ROWS.share * rowCount),
  );

export function fitInput(engine: Engine, fields: FitField[], data: Rows, sampler: Sampler): FitInput {
  const telling = fields
    .filter(({ role }) => !ROLES[role].isWeak)
    .flatMap(({ purpose }) => [...engine.parts.columns[purpose.columns[0]!.position]!.readers.values()])
    .flatMap(({ slots }) => slots.flat().map(({ colName }) => colName));
  const positions = telling.map((name) => data.columns.findIndex((column) => `${name}.`.startsWith(`${column}.`)));
  const columns = [...new Set(positions)].filter((position) => position >= 0);
  const sample = sampler.clustered(data.rowCount <= MOST_WHOLE ? MOST_WHOLE : sampledRows(data.rowCount), columns);
  const profiles = sample.rows.map((row) => profileOf(engine, data, row));
  const { recordCount } = sampler;
  const budget = Math.min(
    recordCount <= MOST_WHOLE ? PAIRS.most : PAIRS.aSampledRow * sampledRows(recordCount),
    Math.max(PAIRS.least, PAIRS.aRow * profiles.length),
  );
  return {
    engine,
    fields,
    sample,
    profiles,
    recordCount,
    budget,
    canMove: fields.some((field) => movesHouse(field, profiles)),
  };
}

/** A firm's legal form is among the marks of its name. */
function movesHouse(field: FitField, profiles: Profile[]): boolean {
  if (field.role !== "companyName") return isAmong(field.role, "person");
  const { matcher } = field.purpose.columns[0]!;
  const names = valuesOf(profiles.slice(0, 500), field).flat();
  return names.filter((name) => matcher.marks(matcher.read(name)) !== "").length > names.length / 2;
}

export const valuesOf = (profiles: Profile[], { purpose }: FitField): string[][] =>
  profiles.map(({ values }) => values[purpose.columns[0]!.position]!);
