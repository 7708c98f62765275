import type { Links } from "../../../resolve/link-list.ts";
import { mostThreads } from "../../../resolve/threads.ts";
import { numbered } from "../../../entities/forest.ts";
import { countingSort } from "../../../entities/link-graph.ts";
import { readAhead } from "../../../store/postgres/cursor.ts";
import { BEGIN_BY_INDEX, inTransaction, type Transaction } from "../../../store/postgres/database.ts";
import { noteCrowded } from "../../../store/matching/crowds.ts";
import { blocksByLookup, type ProfileSpan } from "../../../store/matching/keys.ts";
import { insertLinks } from "../../../store/matching/links.ts";
import { claimUnlinked, markLinked } from "../../../store/records/outbox.ts";
import { ROUND_SIZES } from "../sizes.ts";
import { matchKeysOf } from "../profiles.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import { Faults, putAside } from "../set-aside.ts";
import { narrowCrowds } from "./crowds.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import { scoreNeighbourhood } from "./score.ts";

/** Joins spans that follow each other, and drops empty ones. */
function joinSpans(spans: ProfileSpan[]): ProfileSpan[] {
  const joined: ProfileSpan[] = [];
  for (const { first, last } of spans) {
    const previous = joined.at(-1);
    if (previous?.last === first - 1) previous.last = last;
    else if (first <= last) joined.push({ first, last });
  }
  return joined;
}

function storeLinks(transaction: Transaction, neighbourhood: Neighbourhood, links: Links): Promise<void> {
  const later = numbered(links.length).map((link) => Math.max(links.a(link), links.b(link)));
  // Nearly in the order of the table's key, which keeps its index compact.
  return insertLinks(transaction, countingSort(undefined, later, neighbourhood.size).sorted, (link) => {
    const [x, y] = [neighbourhood.idAt(links.a(link)), neighbourhood.idAt(links.b(link))];
    const { action, acceptance, order: rule, score } = links.outcome(link);
    return { a: Math.min(x, y), b: Math.max(x, y), score, action, rule, automatic: acceptance === "Auto-Match" };
  });
}

type FindBlocks = (neighbourhood: Neighbourhood) => Promise<void>;

export const lookUpBlocks =
  (transaction: Transaction, schema: LiveSchema): FindBlocks =>
  async (neighbourhood) => {
    for await (const blocks of readAhead(blocksByLookup(transaction, matchKeysOf(schema), neighbourhood.span))) {
      for (const block of blocks) neighbourhood.add(block);
    }
  };

async function linkSpan(
  transaction: Transaction,
  { log, roundSizes = ROUND_SIZES }: Core,
  schema: LiveSchema,
  neighbourhood: Neighbourhood,
  faults: Faults,
  onScored?: () => void,
) {
  const { name, engine } = schema;
  const unlisted = await narrowCrowds(transaction, schema, neighbourhood.span, neighbourhood, faults);
  const threads = neighbourhood.size < roundSizes.threadedFrom ? 1 : mostThreads(engine);
  log.debug({ schema: name, profiles: neighbourhood.newCount, read: neighbourhood.size, threads }, "linking");
  const links = neighbourhood.hasPairs
    ? await scoreNeighbourhood(transaction, engine, neighbourhood, faults, threads)
    : undefined;
  onScored?.();
  if (links) await storeLinks(transaction, neighbourhood, links);
  return { linksAdded: links?.length ?? 0, crowded: neighbourhood.crowded, unlisted };
}

/** Stores the links of these spans, and marks the batches that make them as linked. */
export async function linkSpans(
  transaction: Transaction,
  core: Core,
  schema: LiveSchema,
  spans: ProfileSpan[],
  batches: number[],
  findBlocks: FindBlocks,
  onScored?: () => void,
): Promise<void> {
  const faults = new Faults();
  const results = [];
  for (const span of spans) {
    const neighbourhood = new Neighbourhood(span);
    await findBlocks(neighbourhood);
    results.push(await linkSpan(transaction, core, schema, neighbourhood, faults, onScored));
  }
  await putAside(transaction, core.log, schema, faults);
  await noteCrowded(
    transaction,
    schema.generation,
    results.flatMap(({ crowded }) => crowded),
    results.flatMap(({ unlisted }) => unlisted),
  );
  await markLinked(
    transaction,
    batches,
    results.reduce((sum, { linksAdded }) => sum + linksAdded, 0),
  );
}

async function linkRound(transaction: Transaction, core: Core, known: LiveSchema): Promise<boolean> {
  const batches = await claimUnlinked(transaction, known.id, (core.roundSizes ?? ROUND_SIZES).profilesLinked);
  const [oldest] = batches;
  if (!oldest) return false;
  const schema = oldest.generation > known.generation ? await core.schemas.current(known) : known;
  // The profiles of an older generation have been replaced by a rebuild, whose own batches follow.
  const spans = oldest.generation === schema.generation ? joinSpans(batches) : [];
  const ids = batches.map(({ id }) => id);
  await linkSpans(transaction, core, schema, spans, ids, lookUpBlocks(transaction, schema));
  return true;
}

/** Stores the links of the oldest small batches that no other matcher has. Says whether there were any. */
export const linkNext = (core: Core, known: LiveSchema): Promise<boolean> =>
  inTransaction(core.database, (transaction) => linkRound(transaction, core, known), BEGIN_BY_INDEX);
