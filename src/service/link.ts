import type { Engine, Profile } from "../engine/types.ts";
import { inTransaction, type Transaction } from "../store/database.ts";
import { blocksByLookup, noteCrowded, type ProfileSpan } from "../store/keys.ts";
import { insertLinks, type LinkRow } from "../store/links.ts";
import { claimUnlinked, markLinked } from "../store/outbox.ts";
import { readProfiles } from "../store/profiles.ts";
import { decodeProfile, thresholdsFor } from "./profiles.ts";
import type { LiveSchema } from "./registry.ts";
import type { Core } from "./service.ts";

const PROFILES_AT_ONCE = 20_000;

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

/**
 * For each profile of the span, the earlier ones that share an uncrowded key with it. Profiles are committed in the
 * order of their ids, so every pair is found once: by its later profile.
 */
async function candidatesOf(transaction: Transaction, { engine, generation }: LiveSchema, span: ProfileSpan) {
  const candidates = new Map<number, Set<number>>();
  const crowded: number[] = [];
  for await (const blocks of blocksByLookup(
    transaction,
    { generation, thresholds: thresholdsFor(engine, "match") },
    span,
  )) {
    for (const { key, profiles } of blocks) {
      if (!profiles) crowded.push(key);
      for (const later of profiles ?? []) {
        if (later < span.first || later > span.last) continue;
        const earlier = candidates.get(later) ?? new Set();
        for (const profile of profiles!) if (profile < later) earlier.add(profile);
        if (earlier.size > 0) candidates.set(later, earlier);
      }
    }
  }
  return { candidates, crowded };
}

function score(engine: Engine, candidates: Map<number, Set<number>>, profiles: Map<number, Profile>): LinkRow[] {
  const links: LinkRow[] = [];
  for (const [b, earlier] of candidates) {
    for (const a of earlier) {
      const [x, y] = [profiles.get(a), profiles.get(b)];
      // A profile that lost its last record meanwhile is gone, and needs no links.
      if (!x || !y) continue;
      for (const { action, acceptance, order, score } of engine.outcomes(x, y)) {
        links.push({ a, b, score, action, rule: order, automatic: acceptance === "Auto-Match" });
      }
    }
  }
  return links;
}

async function linkSpan(transaction: Transaction, schema: LiveSchema, span: ProfileSpan) {
  const { candidates, crowded } = await candidatesOf(transaction, schema, span);
  const needed = new Set([...candidates].flatMap(([later, earlier]) => [later, ...earlier]));
  const rows = needed.size > 0 ? await readProfiles(transaction, needed) : [];
  const links = score(schema.engine, candidates, new Map(rows.map(({ id, content }) => [id, decodeProfile(content)])));
  await insertLinks(transaction, links);
  return { linksAdded: links.length, crowded };
}

/** Stores the links of the oldest batches that no other matcher has. Says whether there were any. */
export function linkNext(core: Core, known: LiveSchema): Promise<boolean> {
  return inTransaction(core.database, async (transaction) => {
    const batches = await claimUnlinked(transaction, known.id, PROFILES_AT_ONCE);
    const [oldest] = batches;
    if (!oldest) return false;
    const schema = oldest.generation > known.generation ? await core.schemas.current(known) : known;
    // The profiles of an older generation have been replaced by a rebuild, whose own batches follow.
    const spans = oldest.generation === schema.generation ? joinSpans(batches) : [];
    const results = [];
    for (const span of spans) results.push(await linkSpan(transaction, schema, span));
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
