// The offline run: rows to entities, with the engine and the grouping that the service uses.
import { availableParallelism } from "node:os";
import type { Engine, Identity, Profile } from "../engine/types.ts";
import { IntList, pick } from "../columns/arrays.ts";
import { findBlocks, type Blocking } from "../resolve/blocks.ts";
import { groupLinks } from "./group.ts";
import { identifyRows, type Identities, type IdentityOptions } from "./identities.ts";
import { findLinks } from "../resolve/links.ts";
import type { LoadedRows } from "./load.ts";
import { tableOf } from "../columns/profile-table.ts";
import { RowLinks, type RowLink } from "./row-links.ts";
import type { SharedColumn } from "../columns/rows.ts";
import { placedRows, profilesOfRows } from "./standardise.ts";
import { Threads, type ThreadOptions } from "./threads.ts";

/** Under this, starting a thread costs more than it saves. */
const ROWS_A_THREAD = 15_000;

export interface MatchOptions extends IdentityOptions {
  /** Unset, the schema's `threadSize` or every core, and fewer for few rows. */
  threads?: number | undefined;
  onProgress?: ThreadOptions["onProgress"];
}

export interface Matching {
  /** By row. Entities are numbered from 1 in the order of their lowest identities. */
  entityOf: Int32Array;
  entityCount: number;
  /** How many different pairs of table and system the rows have. */
  systemCount: number;
  /** How many pairs were scored. */
  compared: number;
  crowded: Blocking["crowded"];
  identity(row: number): Identity;
  /** Enough to key and score the row. Columns that serve only searches may be left empty. */
  profile(row: number): Profile;
  /** In identity order. Twins are a star on the lowest, which stands for them all in other links. */
  links(): Generator<RowLink>;
  /** How many links a person should look at: Review or held back, and between different entities. */
  doubtful: number;
}

function twinsOf(profileOf: Int32Array, hasKeys: Uint8Array): Int32Array {
  const seen = new Uint8Array(hasKeys.length);
  const twins = new IntList();
  for (const profile of profileOf)
    if (seen[profile]! < 2 && ++seen[profile]! === 2 && hasKeys[profile]) twins.push(profile);
  return twins.share();
}

async function match(
  rows: LoadedRows,
  threads: Threads,
  identities: Identities,
  ready: SharedColumn[],
): Promise<Matching> {
  const { engine } = threads;
  const { profiles, profileOf } = await profilesOfRows(threads, rows, identities, ready);
  const { blocks, hasKeys, crowded } = await findBlocks(threads, profiles);
  // In a unique table, links compete by their scores.
  const isRough = !engine.schema.Tables.some(({ unique }) => unique);
  const found = await findLinks(threads, { profiles, blocks, twins: twinsOf(profileOf, hasKeys), isRough });

  const { order } = identities;
  const table = tableOf(profiles, engine.schema.cacheSize);
  const recordProfiles = pick(profileOf, order);
  const { groupOf, held, outcomeOf } = await groupLinks(engine, table, recordProfiles, found);
  const { links } = found;
  const entityOf = new Int32Array(order.length);
  let entityCount = 0;
  for (let record = 0; record < order.length; record++) {
    entityOf[order[record]!] = groupOf[record] === record ? ++entityCount : entityOf[order[groupOf[record]!]!]!;
  }
  const rowLinks = new RowLinks({ links, outcomeOf, held, order, recordProfiles, profileCount: table.count, entityOf });
  return {
    entityOf,
    entityCount,
    systemCount: identities.origins.length,
    compared: links.compared,
    crowded,
    identity: identities.of,
    profile: (row) => table.profile(profileOf[row]!),
    links: () => rowLinks.inOrder(),
    doubtful: rowLinks.doubtful(),
  };
}

/**
 * Matches rows under `engine`. With `finish`, that is only a draft: the workers standardise its columns while `finish`
 * makes the real one, which must have the same tables and start with the same columns.
 */
export async function matchDataset(
  rows: LoadedRows,
  engine: Engine,
  options: MatchOptions = {},
  finish?: () => Promise<Engine>,
): Promise<Matching> {
  const most = Math.min(engine.schema.threadSize ?? availableParallelism(), Math.ceil(rows.rowCount / ROWS_A_THREAD));
  const threads = new Threads(engine, {
    count: options.threads ?? most,
    useOwnThread: true,
    onProgress: options.onProgress,
  });
  try {
    const identities = identifyRows(rows, engine, options);
    const ahead = finish && threads.count > 1 ? [...engine.parts.columns.keys()] : [];
    const [ready, finished] = await Promise.all([
      threads.mapAside("wholeColumn", placedRows(rows, identities), ahead),
      finish?.(),
    ]);
    if (finished) threads.use(finished);
    return await match(rows, threads, identities, ready);
  } finally {
    await threads.close();
  }
}
