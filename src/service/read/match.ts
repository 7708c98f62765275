import { SAME_ENTITY } from "../../engine/rules.ts";
import type { Engine, Identity, KeyUse, Origin, Profile, SourceRecord } from "../../engine/types.ts";
import { compareIdentities } from "../../entities/identity.ts";
import { groupBy } from "../../group-by.ts";
import {
  agreementsOf,
  comparedPurposes,
  NO_HIT,
  NO_KEY,
  standingOf,
  surestFirst,
  type Standing,
} from "../../match/standing.ts";
import { bestMatches, bestVerdictFirst, keysOf, verdictsOn } from "../../resolve/best-match.ts";
import type { Sql } from "../../store/postgres/database.ts";
import { recordsOfProfiles } from "../../store/records/records.ts";
import { bounded } from "../../store/records/bounded.ts";
import { pace } from "../../threads/pace.ts";
import { identityIfAny, mapRecords, profileOfSent } from "../ingest/prepare.ts";
import { profileOfRow, storedCandidates } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { type Match, MatchRoom, viewOf } from "./views.ts";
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

/** A pool, or a transaction. */
interface Reader {
  database: Sql;
}

export const byRank = (x: Match, y: Match): number => bestVerdictFirst(x, y) || compareIdentities(x, y);

/** Matches among the records that a rebuild has not reached yet: found by their old keys, judged by the new rules. */
async function olderMatches(
  { database }: Reader,
  schema: LiveSchema,
  question: Question,
  query: Profile,
): Promise<Match[]> {
  const judge = verdictsOn(schema.engine, query, question.use);
  const matches: Match[] = [];
  for (const older of schema.older) {
    const { engine } = older;
    if (!engine.schema.Tables.some((table) => table.tableName === query.table)) continue;
    const reading = engine.standardise(question.record, { ...question.origin, table: query.table });
    const candidates = await storedCandidates(database, older, [reading])(
      keysOf(engine, { ...question, readings: [reading] }),
    );
    const ids = candidates.map(({ id }) => id);
    for (const row of await recordsOfProfiles(bounded(database), ids, question.limit + 1)) {
      await pace();
      const verdict = judge.of(profileOfRow(schema.engine, row));
      if (verdict) matches.push({ ...verdict, ...viewOf(schema, row) });
    }
  }
  return matches;
}

async function currentMatches(
  { database }: Reader,
  schema: LiveSchema,
  question: Question,
  query: Profile,
): Promise<Match[]> {
  const { engine } = schema;
  const keys = keysOf(engine, { ...question, readings: [query] });
  const found = await bestMatches(
    storedCandidates(database, schema, [query]),
    keys,
    verdictsOn(engine, query, question.use),
  );
  if (found.length === 0) return [];
  const ids = found.map(({ id }) => id);
  const rows = groupBy(await recordsOfProfiles(bounded(database), ids, question.limit + 1), (row) => row.profile);
  return found.flatMap(({ id, judgement }) =>
    (rows.get(id) ?? []).map((row) => ({ ...judgement, ...viewOf(schema, row) })),
  );
}

/** Only twins are cut to the limit. */
async function allMatches(core: Reader, schema: LiveSchema, question: Question, query: Profile): Promise<Match[]> {
  // A rebuild moves records from the older keys to the current ones, so in this order none is missed.
  const matches = [
    ...(await olderMatches(core, schema, question, query)),
    ...(await currentMatches(core, schema, question, query)),
  ];
  const { self } = question;
  return [...new Map(matches.map((match) => [match._id, match])).values()]
    .filter((match) => !self || compareIdentities(match, self) !== 0)
    .toSorted(byRank);
}

/** The stored records that match a record, or that a search for it finds, best first. */
export async function findMatches(core: Reader, schema: LiveSchema, question: Question): Promise<Match[]> {
  const query = profileOfSent(schema.engine, question.record, question.origin);
  return (await allMatches(core, schema, question, query)).slice(0, question.limit);
}

/** The same, with `hits`, the best record of each entity among them, and what those come to. No limit hides a rival. */
export async function lookUp(core: Core, schema: LiveSchema, question: Question) {
  const { engine } = schema;
  const query = profileOfSent(engine, question.record, question.origin);
  const all = await allMatches(core, schema, question, query);
  const surest = all.filter(({ action }) => action === SAME_ENTITY).sort(surestFirst);
  const hits = Array.from(groupBy(surest, ({ entityId, _id }) => entityId ?? _id).values(), ([best]) => best!);
  let standing = NO_HIT;
  if (hits[0]) {
    const pair = engine.pair(query, engine.standardise(hits[0].record, hits[0]));
    standing = standingOf(hits, agreementsOf(pair, comparedPurposes(engine)), engine.schema.ambiguityMargin);
  } else if (engine.keyHashes(query, "match").length === 0) standing = NO_KEY;
  return { matches: all.slice(0, question.limit), hits: hits.slice(0, question.limit), standing };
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
): Promise<({ matches: Match[]; warnings?: string[] } & Partial<Standing>)[]> {
  // A fault in any record of a list is told with its position, and before any work.
  if (records.length > 1)
    await mapRecords(records, (record) => void profileOfSent(schema.engine, record, asked.origin));
  const results = [];
  const room = new MatchRoom();
  for (const record of records) {
    await pace(signal);
    const question = { ...asked, record, self: identityIfAny(schema.engine, record, asked.origin) };
    const { matches, standing } =
      asked.use === "match"
        ? await lookUp(core, schema, question)
        : { matches: await findMatches(core, schema, question), standing: undefined };
    room.take(matches);
    results.push({ matches, ...standing, ...(matches.length === 0 && whyNone(schema.engine, record, asked)) });
  }
  return results;
}
