// A part is planned with ids that count from 1, beside the parts before it. In its turn it only moves them to their place.
import type { Sql } from "../../../store/postgres/database.ts";
import type { PartPlan } from "../../../store/records/load-parts.ts";
import type { WriteState } from "../../../store/records/write-state.ts";
import type { PreparedRecord } from "../prepare.ts";
import { planRows, type RowPlan } from "../store-records.ts";

const ROWS_A_QUERY = 2500;
const NO_DIGEST = -1;

export const countersOf = (state: WriteState): number[] => [
  state.lastRecord,
  state.lastProfile,
  state.lastSequence,
  state.recordCount,
];

export function withCounters(state: WriteState, counters = countersOf(state)): WriteState {
  const [lastRecord, lastProfile, lastSequence, recordCount] = counters as [number, number, number, number];
  return { ...state, lastRecord, lastProfile, lastSequence, recordCount };
}

export interface Draft {
  plans: RowPlan[];
  /** How far the part moves each counter. */
  counted: WriteState;
  /** Of its new profiles. */
  digests: Float64Array;
  byDigest: Map<number, number>;
}

export async function draftPart(
  sql: Sql,
  state: WriteState,
  records: PreparedRecord[],
  areNew: boolean,
): Promise<Draft> {
  const counted = withCounters(state, [0, 0, 0, 0]);
  const known = new Map<string, number>();
  const plans: RowPlan[] = [];
  for (let from = 0; from < records.length; from += ROWS_A_QUERY)
    plans.push(await planRows(sql, counted, records.slice(from, from + ROWS_A_QUERY), { known, areNew }));
  const digests = Float64Array.from(
    plans.flatMap(({ profiles }) => profiles.added),
    ({ digest }) => digest ?? NO_DIGEST,
  );
  const byDigest = new Map<number, number>();
  digests.forEach((digest, at) => digest !== NO_DIGEST && byDigest.set(digest, at));
  return { plans, counted, digests, byDigest };
}

/** The counters after the part, and the id of each of its profiles: a new one, or that of its twin in an earlier part. */
export function numberPart({ counted, digests, byDigest }: Draft, before: WriteState, earlier: PartPlan[]) {
  const ids = new Float64Array(digests.length);
  for (const { counters, digests: theirs } of earlier) {
    const first = withCounters(before, counters).lastProfile - theirs.length + 1;
    theirs.forEach((digest, at) => byDigest.has(digest) && (ids[byDigest.get(digest)!] = first + at));
  }
  const own = digests.filter((_, at) => ids[at] === 0);
  let { lastProfile } = before;
  ids.forEach((id, at) => id === 0 && (ids[at] = ++lastProfile));
  const sums = countersOf(before).map((counter, at) => counter + countersOf(counted)[at]!);
  return { after: { ...withCounters(before, sums), lastProfile }, ids, digests: own };
}

/** Puts the real ids into the draft's plans. Those of stored rows lie far above any that it has counted. */
export function settleIds({ plans }: Draft, before: WriteState, ids: Float64Array): RowPlan[] {
  let nextProfile = before.lastProfile + 1;
  for (const { rows, profiles } of plans) {
    for (const row of rows) {
      if (!row.was) row.id += before.lastRecord;
      if (row.profile <= ids.length) row.profile = ids[row.profile - 1]!;
      row.sequence += before.lastSequence;
    }
    profiles.added = profiles.added.filter((_, at) => ids[profiles.firstId - 1 + at]! > before.lastProfile);
    profiles.firstId = nextProfile;
    nextProfile += profiles.added.length;
  }
  return plans;
}
