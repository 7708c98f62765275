// The offline run, from files or records to entities: read, learn, resolve, group, write.
import { identifyRows } from "../columns/identities.ts";
import { datasetOf, loadDataset, type LoadedRows, type LoadOptions } from "../columns/load.ts";
import type { SourceRecord } from "../engine/types.ts";
import { RowResolver, type ResolveOptions } from "../resolve/rows.ts";
import { normaliseSchema } from "../schema/read.ts";
import { checkFit } from "./fit.ts";
import { findHouseholds, householdEngine } from "./households.ts";
import { withOwnQueries } from "./keyed-files.ts";
import { type DecisionFlags, labelsOf, readDecisions, readLabels } from "./labels.ts";
import { draftFor, learn, type LearnOptions } from "./learn.ts";
import { groupRows } from "./matching.ts";
import { lastingIds, readPrevious, type PreviousOptions } from "./previous.ts";
import { write, type Run, type WriteOptions } from "./write.ts";

export type DedupeInput =
  { files: readonly string[] } | { records: Iterable<SourceRecord> | AsyncIterable<SourceRecord> };

export interface RunOptions
  extends LoadOptions, LearnOptions, DecisionFlags, ResolveOptions, PreviousOptions, WriteOptions {
  households?: boolean | undefined;
}

export async function runDedupe(input: DedupeInput, given: RunOptions): Promise<Run> {
  const options = withOwnQueries("files" in input ? input.files : [], given);
  // 1. Read. A draft of the schema is enough to tell each row's table, system and key.
  const rows = await read(input, options);
  const draft = draftFor(rows, options);
  // This refuses a file without homes before the long work.
  if (options.households) householdEngine(draft.engine);
  const identities = identifyRows(rows, draft.engine, options);
  const labels = await readLabels(rows, identities, options);
  const decisions = await readDecisions(labels, rows, identities, options);
  const earlier = await readPrevious({ rows, engine: draft.engine, identities }, options);

  const resolver = new RowResolver(rows, identities, draft.engine, options);
  let run: Run;
  try {
    // 2. Learn. That takes this thread alone, so the others standardise meanwhile.
    if (options.definition === undefined) resolver.standardiseAhead();
    const schema = await learn(rows, draft, labelsOf(labels, rows, identities), options);
    // 3. Resolve: twins, candidates and links.
    const resolved = await resolver.resolve(schema.engine);
    // 4. Group.
    const matching = await groupRows(schema.engine, identities, resolved, decisions);
    const lasting = lastingIds(matching, identities, earlier);
    run = { rows, ...schema, matching, lasting, estimated: schema.estimate?.(matching.entityOf) };
    if (options.households) run.householdOf = await findHouseholds(run, identities, resolved, options);
  } finally {
    await resolver.close();
  }
  checkFit(run, options);

  // 5. Write.
  await write(run, options);
  return run;
}

function read(input: DedupeInput, options: RunOptions): Promise<LoadedRows> {
  const given = options.definition === undefined ? undefined : normaliseSchema(options.definition, options.classes);
  const columns = given?.Tables.flatMap((table) => table.columns.map(({ colName }) => colName));
  const loading = { ...options, columns, threads: options.threads ?? given?.threadSize };
  return "files" in input ? loadDataset(input.files, loading) : datasetOf(input.records, loading);
}
