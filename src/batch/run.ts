// The offline run: rows to entities, with the engine and the grouping that the service uses.
import { availableParallelism } from "node:os";
import { RecordPair } from "../engine/pair.ts";
import { RecentScores } from "../engine/recent-scores.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Engine, Identity, Profile } from "../engine/types.ts";
import { groupRecords } from "../entities/group.ts";
import { IntList, pick } from "./arrays.ts";
import { findBlocks, type Blocking } from "./blocks.ts";
import { identifyRows, type IdentityOptions } from "./identities.ts";
import { findLinks, type Links } from "./links.ts";
import type { LoadedRows } from "./load.ts";
import { ProfileTable } from "./profile-table.ts";
import { RowLinks, type RowLink } from "./row-links.ts";
import { profilesOfRows } from "./standardise.ts";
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

function group(engine: Engine, table: ProfileTable, profileOf: Int32Array, links: Links) {
  const [joining, a, b] = [new IntList(links.length), new IntList(links.length), new IntList(links.length)];
  const scores = new Float64Array(links.length);
  for (let link = 0; link < links.length; link++) {
    const { action, acceptance, score } = links.outcome(link);
    if (action !== SAME_ENTITY || acceptance !== "Auto-Match") continue;
    scores[joining.length] = score;
    joining.push(link);
    a.push(links.a(link));
    b.push(links.b(link));
  }
  const [left, right] = [table.side(), table.side()];
  const pair = new RecordPair(left, right, new RecentScores());
  const { groupOf, held } = groupRecords(engine, {
    profileOf,
    profileCount: table.count,
    profile: (number) => table.profile(number),
    links: { a: a.view(), b: b.view(), score: scores.subarray(0, joining.length) },
    decisions: [],
    origin: (number) => table.origin(number),
    marks: (number) => engine.parts.rules.entityMarks(table.load(left, number)),
    entityScore: (p, q) => engine.parts.rules.entityScore(pair.reset(table.load(left, p), table.load(right, q))),
  });
  return { groupOf, held: new Map([...held].map(([at, hold]) => [joining.items[at]!, hold])) };
}

export async function matchDataset(rows: LoadedRows, engine: Engine, options: MatchOptions = {}): Promise<Matching> {
  const most = Math.min(engine.schema.threadSize ?? availableParallelism(), Math.ceil(rows.rowCount / ROWS_A_THREAD));
  const threads = new Threads(engine, {
    count: options.threads ?? most,
    useOwnThread: true,
    onProgress: options.onProgress,
  });
  try {
    const identities = identifyRows(rows, engine, options);
    const { profiles, profileOf } = await profilesOfRows(threads, rows, identities);
    const { blocks, hasKeys, crowded } = await findBlocks(threads, profiles);
    const links = await findLinks(threads, { profiles, blocks, twins: twinsOf(profileOf, hasKeys) });

    const { order } = identities;
    const table = new ProfileTable(profiles, engine.schema.cacheSize);
    const recordProfiles = pick(profileOf, order);
    const { groupOf, held } = group(engine, table, recordProfiles, links);
    const entityOf = new Int32Array(order.length);
    let entityCount = 0;
    for (let record = 0; record < order.length; record++) {
      entityOf[order[record]!] = groupOf[record] === record ? ++entityCount : entityOf[order[groupOf[record]!]!]!;
    }
    const rowLinks = new RowLinks({ links, held, order, recordProfiles, profileCount: table.count, entityOf });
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
  } finally {
    await threads.close();
  }
}
