import type { Engine, Identity, KeyUse, Origin, Profile, SourceRecord, Verdict } from "../../engine/types.ts";
import { compareIdentities } from "../../entities/identity.ts";
import { findCandidates } from "../../store/matching/keys.ts";
import { recordsOfProfiles } from "../../store/records/records.ts";
import { LIMITS, tooManyMatches } from "../limits.ts";
import { identityIfAny, mapRecords } from "../ingest/prepare.ts";
import { decodeProfile, profileOfRow, thresholdsFor } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { groupBy, type Match, viewOf } from "./views.ts";
import { noKeysWarning } from "../ingest/warnings.ts";

export interface Question {
  record: SourceRecord;
  origin: Origin;
  use: KeyUse;
  limit: number;
  /** The stored record to leave out. */
  self?: Identity | undefined;
  /** Finds candidates through this index only. */
  indexName?: string | undefined;
}

/** Entity verdicts come before relationships, and sure ones before doubtful ones of the same score. */
export const bestFirst = (x: Verdict, y: Verdict): number =>
  Number(y.action === "EID") - Number(x.action === "EID") ||
  y.score - x.score ||
  x.acceptance.localeCompare(y.acceptance);

export const byRank = (x: Match, y: Match): number => bestFirst(x, y) || compareIdentities(x, y);

function judge(engine: Engine, use: KeyUse, query: Profile, stored: Profile): Verdict | undefined {
  if (use === "search") return engine.search(query, stored);
  return engine.outcomes(query, stored).length > 0 ? engine.compare(query, stored) : undefined;
}

function keysOf(engine: Engine, profile: Profile, { use, indexName }: Question): number[] {
  const keys = engine.keyHashes(profile, use);
  return indexName === undefined ? keys : keys.filter((key) => engine.indexOfKey(key).indexName === indexName);
}

/** Matches among the records that a rebuild has not reached yet: found by their old keys, judged by the new rules. */
async function olderMatches(
  { database }: Core,
  schema: LiveSchema,
  question: Question,
  query: Profile,
): Promise<Match[]> {
  const matches: Match[] = [];
  for (const { generation, engine } of schema.older) {
    if (!engine.schema.Tables.some((table) => table.tableName === query.table)) continue;
    const keys = keysOf(
      engine,
      engine.standardise(question.record, { ...question.origin, table: query.table }),
      question,
    );
    const candidates = await findCandidates(
      database,
      { generation, thresholds: thresholdsFor(engine, question.use) },
      keys,
    );
    for (const row of await recordsOfProfiles(
      database,
      candidates.map(({ id }) => id),
      question.limit + 1,
    )) {
      const verdict = judge(schema.engine, question.use, query, profileOfRow(schema.engine, row));
      if (verdict) matches.push({ ...verdict, ...viewOf(schema, row) });
    }
  }
  return matches;
}

async function currentMatches(
  { database }: Core,
  schema: LiveSchema,
  question: Question,
  query: Profile,
): Promise<Match[]> {
  const { engine, generation } = schema;
  const keys = keysOf(engine, query, question);
  if (keys.length === 0) return [];
  const candidates = await findCandidates(
    database,
    { generation, thresholds: thresholdsFor(engine, question.use) },
    keys,
  );
  const found = candidates.flatMap(({ id, content }) => {
    const verdict = judge(engine, question.use, query, decodeProfile(content));
    return verdict ? [{ id, verdict }] : [];
  });
  if (found.length === 0) return [];
  const rows = groupBy(
    await recordsOfProfiles(
      database,
      found.map(({ id }) => id),
      question.limit + 1,
    ),
    (row) => row.profile,
  );
  return found.flatMap(({ id, verdict }) =>
    (rows.get(id) ?? []).map((row) => ({ ...verdict, ...viewOf(schema, row) })),
  );
}

/** The stored records that match a record, or that a search for it finds, best first. */
export async function findMatches(core: Core, schema: LiveSchema, question: Question): Promise<Match[]> {
  const query = schema.engine.standardise(question.record, question.origin);
  // A rebuild moves records from the older keys to the current ones, so in this order none is missed.
  const matches = [
    ...(await olderMatches(core, schema, question, query)),
    ...(await currentMatches(core, schema, question, query)),
  ];
  const { self } = question;
  return [...new Map(matches.map((match) => [match._id, match])).values()]
    .filter((match) => !self || compareIdentities(match, self) !== 0)
    .toSorted(byRank)
    .slice(0, question.limit);
}

function whyNone(engine: Engine, record: SourceRecord, { origin, use }: Pick<Question, "origin" | "use">) {
  const query = engine.standardise(record, origin);
  return engine.keyHashes(query, use).length === 0 && { warnings: [noKeysWarning(engine, record, query.table, use)] };
}

/** Each record's matches, without the record itself where it is stored. */
export async function matchRecords(
  core: Core,
  schema: LiveSchema,
  records: SourceRecord[],
  asked: Pick<Question, "origin" | "use" | "limit">,
  signal?: AbortSignal,
): Promise<{ matches: Match[]; warnings?: string[] }[]> {
  // A fault in any record of a list is told with its position, and before any work.
  if (records.length > 1) mapRecords(records, (record) => schema.engine.standardise(record, asked.origin));
  const results = [];
  let room = LIMITS.matchesInReply;
  for (const record of records) {
    signal?.throwIfAborted();
    const matches = await findMatches(core, schema, {
      ...asked,
      record,
      self: identityIfAny(schema.engine, record, asked.origin),
    });
    if ((room -= matches.length) < 0) throw tooManyMatches();
    results.push(matches.length > 0 ? { matches } : { matches, ...whyNone(schema.engine, record, asked) });
  }
  return results;
}
