import type { Key, KeyUse, Origin, SourceRecord } from "../../engine/types.ts";
import { Problem } from "../../problem.ts";
import { RepeatedKeys } from "../../sources/keys.ts";
import { countsOf } from "../../store/records/jobs.ts";
import { readRecordRows } from "../../store/records/records.ts";
import { mapInTurns } from "../../threads/pace.ts";
import { contentKeys } from "./content-keys.ts";
import { refOf } from "../ids.ts";
import { untilMatched } from "./jobs.ts";
import { identityIfAny, mapRecords, profileOfSent } from "./prepare.ts";
import { decodeProfile } from "../matching/profiles.ts";
import { setAsideWarnings } from "../matching/set-aside.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Service } from "../service.ts";
import { storeRecords } from "./store-records.ts";
import { storedMatches } from "../read/stored-matches.ts";
import { entityIdOf } from "../read/views.ts";
import { Warnings } from "./warnings.ts";

export interface IndexRequest {
  records: SourceRecord[];
  origin: Origin;
  /** Which keys to show. */
  use: KeyUse;
  indexName?: string | undefined;
}

function keyFilter({ engine, name }: LiveSchema, indexName: string | undefined): (key: Key) => boolean {
  if (indexName === undefined) return () => true;
  if (engine.indexes.some((index) => index.indexName === indexName)) return (key) => key.indexName === indexName;
  const names = engine.indexes.map((index) => index.indexName).join(", ");
  throw new Problem(404, `The schema ${name} has no index ${JSON.stringify(indexName)}. It has: ${names}.`);
}

/** The keys that these records would get. They need no primary key, as nothing is stored. */
export async function dryRun(schema: LiveSchema, { records, origin, use, indexName }: IndexRequest) {
  const isShown = keyFilter(schema, indexName);
  const results = await mapRecords(records, (record) => {
    const profile = profileOfSent(schema.engine, record, origin);
    return {
      table: profile.table,
      ...identityIfAny(schema.engine, record, origin),
      keys: schema.engine.keys(profile, use).filter(isShown),
    };
  });
  return { accepted: 0, records: results };
}

/** Stores records. With `wait`, it answers once they are matched, or stops waiting when that signal fires. */
export async function indexRecords(service: Service, schema: LiveSchema, request: IndexRequest, wait?: AbortSignal) {
  const { records, origin, use, indexName } = request;
  const isShown = keyFilter(schema, indexName);
  const keyed = await mapRecords(records, contentKeys(schema.engine, origin, records.length));
  const { job, results } = await storeRecords(
    service,
    schema,
    keyed.map((record) => ({ record, origin })),
    { isAwaited: wait !== undefined },
  );
  const warnings = new Warnings();
  const ids = new RepeatedKeys(results.length, "last");
  const stored = await mapInTurns(results, ({ id, status, sent }, at) => {
    const repeat = ids.meet(String(id), at + 1);
    if (repeat) warnings.add(`Record ${at + 1} repeats the primary key of record ${repeat.earlier}, and replaces it.`);
    warnings.check(sent, records[at]!, `Record ${at + 1}`);
    const keys = sent.engine.keys(decodeProfile(sent.profile.content), use).filter(isShown);
    return { ...refOf({ id, ...sent.identity }), status, keys };
  });
  const counts = countsOf();
  for (const { status } of results) counts[status] += 1;
  const { created, updated, unchanged, suppressed } = counts;
  const reply = {
    accepted: results.length - suppressed,
    created,
    updated,
    unchanged,
    suppressed,
    job,
    records: stored,
    warnings: warnings.list(),
  };
  if (!wait) return reply;

  // A record that is sent unchanged may be one that a large load has just stored.
  await untilMatched(service, schema, wait, unchanged === 0 ? { job } : { exceptRebuilds: true });
  const rows = await readRecordRows(
    service.database,
    results.map(({ id }) => id),
  );
  const matches = await storedMatches(service, await service.schemas.current(schema), rows, (message) =>
    reply.warnings.push(message),
  );
  const outcomes = new Map(rows.map((row, at) => [row.id, { entityId: entityIdOf(row), matches: matches[at]! }]));
  return {
    ...reply,
    warnings: [...reply.warnings, ...(await setAsideWarnings(service, schema, { records: rows.map(({ id }) => id) }))],
    records: stored.map((each, at) => ({ ...each, entityId: null, matches: [], ...outcomes.get(results[at]!.id) })),
  };
}
