import type { Links } from "../../batch/links.ts";
import { inTransaction, type Transaction } from "../../store/database.ts";
import { blocksByLookup, blocksByScan, noteCrowded, type ProfileSpan } from "../../store/keys.ts";
import { insertLinks, type LinkRow } from "../../store/links.ts";
import { claimUnlinked, markLinked } from "../../store/outbox.ts";
import { setAside } from "../../store/profiles.ts";
import { thresholdsFor } from "../profiles.ts";
import type { LiveSchema } from "../registry.ts";
import type { Core } from "../service.ts";
import { Faults } from "../set-aside.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import { scoreNeighbourhood } from "./score.ts";

/**
 * A round holds its new profiles and their candidates in memory. In a small store the candidates are bounded by the
 * store, so it may take many; in a large one each brings its own, so it takes fewer and memory stays flat.
 */
const SMALL_STORE = 1_500_000;
const PROFILES_IN_LARGE_STORE = 200_000;
/** Reading all keys in order costs about this much less for each than looking one up. */
const SCAN_ADVANTAGE = 8;
const LINKS_A_COPY = 100_000;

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

async function storeLinks(transaction: Transaction, neighbourhood: Neighbourhood, links: Links): Promise<void> {
  const laterOf = (link: number) => Math.max(links.a(link), links.b(link));
  // Nearly in the order of the table's key, which keeps its index compact.
  const order = Int32Array.from({ length: links.length }, (_, link) => link).sort((x, y) => laterOf(x) - laterOf(y));
  for (let from = 0; from < order.length; from += LINKS_A_COPY) {
    const rows = Array.from(order.subarray(from, from + LINKS_A_COPY), (link): LinkRow => {
      const [x, y] = [neighbourhood.idAt(links.a(link)), neighbourhood.idAt(links.b(link))];
      const { action, acceptance, order: rule, score } = links.outcome(link);
      return { a: Math.min(x, y), b: Math.max(x, y), score, action, rule, automatic: acceptance === "Auto-Match" };
    });
    await insertLinks(transaction, rows);
  }
}

async function linkSpan(
  transaction: Transaction,
  { engine, generation }: LiveSchema,
  span: ProfileSpan,
  storeSize: number,
  faults: Faults,
) {
  const neighbourhood = new Neighbourhood(span);
  const findBlocks = neighbourhood.newCount * SCAN_ADVANTAGE > storeSize ? blocksByScan : blocksByLookup;
  for await (const blocks of findBlocks(
    transaction,
    { generation, thresholds: thresholdsFor(engine, "match") },
    span,
  )) {
    for (const block of blocks) neighbourhood.add(block);
  }
  const links = neighbourhood.hasPairs
    ? await scoreNeighbourhood(transaction, engine, neighbourhood, faults)
    : undefined;
  if (links) await storeLinks(transaction, neighbourhood, links);
  return { linksAdded: links?.length ?? 0, crowded: neighbourhood.crowded };
}

/** Stores the links of the oldest batches that no other matcher has. Says whether there were any. */
export function linkNext(core: Core, known: LiveSchema): Promise<boolean> {
  return inTransaction(core.database, async (transaction) => {
    const batches = await claimUnlinked(transaction, known.id, (storeSize) =>
      storeSize <= SMALL_STORE ? SMALL_STORE : PROFILES_IN_LARGE_STORE,
    );
    const [oldest] = batches;
    if (!oldest) return false;
    const schema = oldest.generation > known.generation ? await core.schemas.current(known) : known;
    // The profiles of an older generation have been replaced by a rebuild, whose own batches follow.
    const spans = oldest.generation === schema.generation ? joinSpans(batches) : [];
    const faults = new Faults();
    const results = [];
    for (const span of spans) results.push(await linkSpan(transaction, schema, span, oldest.storeSize, faults));

    if (faults.size > 0) core.log.error({ schema: schema.name }, "records were set aside: see GET /set-aside");
    await setAside(transaction, faults);
    await noteCrowded(
      transaction,
      schema.generation,
      results.flatMap(({ crowded }) => crowded),
    );
    await markLinked(
      transaction,
      batches.map(({ id }) => id),
      results.reduce((sum, { linksAdded }) => sum + linksAdded, 0),
    );
    return true;
  });
}
