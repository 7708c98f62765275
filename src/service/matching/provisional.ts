// Until a rebuild's links are all made, entities stand on the old ones. A small write does not wait for that: what /match
// finds for it ties it into them, and the rebuild groups it again at its end.
import { SAME_ENTITY } from "../../engine/rules.ts";
import type { OpenReview } from "../../entities/reviews.ts";
import { groupBy } from "../../group-by.ts";
import type { GroupingState } from "../../store/entities/groupings.ts";
import { type Standing, standingsOfProfiles, standingsOfRecords } from "../../store/entities/members.ts";
import { restoreReviews, reviewsNaming } from "../../store/entities/reviews.ts";
import { addMissingLinks, type LinkRow } from "../../store/matching/links.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { regroupAfterRebuild } from "../../store/records/bulk-batches.ts";
import type { LinkedBatch } from "../../store/records/outbox.ts";
import { readRecordRows } from "../../store/records/records.ts";
import type { WriteState } from "../../store/records/write-state.ts";
import { ownId } from "../ids.ts";
import { findMatches } from "../read/match.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { parseBody } from "./profiles.ts";
import { type Closure, closureOf, profileToGroup } from "./regroup/closure.ts";
import { regroupUndoably } from "./regroup/undo.ts";

/** Each record is looked up by itself, under the grouping lock. A write of more records waits for the rebuild. */
export const MOST_PROVISIONAL = 100;
const MOST_MATCHES = 100;

/** Whether the profile that it was last grouped by stands for what it holds now. */
const isUnchanged = ({ member, sequence }: Standing): boolean => member?.sequence === sequence;

/** A record whose twin the rebuild has moved to a held profile is grouped by that twin's old one. The twin comes along. */
async function withStandIns(transaction: Transaction, written: Standing[]): Promise<Standing[]> {
  const held = written.flatMap(({ profile, isHeld }) => (isHeld ? profile! : []));
  const twins = groupBy(await standingsOfProfiles(transaction, held), ({ profile }) => profile);
  return written.flatMap((own) => {
    const twin = own.isHeld ? (twins.get(own.profile)?.find(isUnchanged) ?? own) : undefined;
    return twin?.member ? [twin, { ...own, profile: twin.member.profile, isHeld: false }] : own;
  });
}

/** The EID matches of a record, under the new rules. */
async function matchesOf(database: Transaction, schema: LiveSchema, { id }: Standing) {
  const [row] = await readRecordRows(database, [id]);
  if (!row) return [];
  const question = { record: parseBody(row.body), origin: row, self: row, use: "match", limit: MOST_MATCHES } as const;
  // What the engine throws on is the rebuild's to set aside. A fault of the database fails the next statement too.
  const matches = await findMatches({ database }, schema, question).catch(() => []);
  return matches.filter(({ action }) => action === SAME_ENTITY);
}

interface Round {
  transaction: Transaction;
  schema: LiveSchema;
  writes: WriteState;
  grouping: GroupingState;
}

/** Links the records to the old profiles that their matches are grouped by, and adds those matches to `seeds`. */
async function linkToOld(round: Round, written: Standing[], seeds: Map<number, Standing>): Promise<void> {
  const { transaction, schema, writes, grouping } = round;
  const groupedBy = (standing: Standing) => {
    const profile = profileToGroup(standing, grouping.linkedThrough);
    return profile === standing.profile || isUnchanged(standing) ? profile : undefined;
  };
  const links: LinkRow[] = [];
  for (const record of written) {
    const own = groupedBy(record);
    if (own === undefined) continue;
    const matches = await matchesOf(transaction, schema, record);
    const ids = matches.map(({ _id }) => ownId(schema, "record", _id));
    for (const found of await standingsOfRecords(transaction, ids))
      if (!seeds.has(found.id)) seeds.set(found.id, found);
    matches.forEach(({ score, rule, acceptance }, at) => {
      const other = groupedBy(seeds.get(ids[at]!)!) ?? own;
      const [a, b] = [Math.min(own, other), Math.max(own, other)];
      // Two new profiles have a link of their own.
      if (a < b && a < writes.rebuildFirstProfile)
        links.push({ a, b, score, rule: rule!.order, action: SAME_ENTITY, automatic: acceptance === "Auto-Match" });
    });
  }
  grouping.linkCount += await addMissingLinks(transaction, links);
}

const recordsIn = ({ a, b, rivals }: OpenReview): number[] => [a, b, ...(rivals ?? [])];

/**
 * An old link no longer leads to a record that the rebuild has moved. But where an Auto-Match link leaves an entity, a
 * review or a decision names the other side, so they complete the components.
 */
async function wholeClosure({ transaction, grouping }: Round, seeds: Standing[]) {
  for (;;) {
    const closure = await closureOf(transaction, grouping.linkedThrough, seeds);
    const reviews = await reviewsNaming(transaction, closure.standings.keys());
    const missing = [
      ...reviews.filter(({ reason }) => reason !== "score").flatMap(recordsIn),
      ...closure.decisions.flatMap(({ a, b }) => [a, b]),
    ].filter((id) => !closure.standings.has(id));
    const more = missing.length > 0 ? await standingsOfRecords(transaction, missing) : [];
    if (more.length === 0) return { closure, reviews };
    seeds = [...closure.standings.values(), ...more];
  }
}

/** The reviews that regrouping cannot find again, as the rebuild has moved their other record. */
async function outOfReach(transaction: Transaction, reviews: OpenReview[], closure: Closure, written: Set<number>) {
  const outside = reviews.flatMap(recordsIn).filter((id) => !closure.standings.has(id));
  const standings = await standingsOfRecords(transaction, outside);
  const moved = new Set(standings.flatMap(({ id, profile, member }) => (profile === member?.profile ? [] : id)));
  return reviews.filter(({ a, b }) => (moved.has(a) || moved.has(b)) && !written.has(a) && !written.has(b));
}

/** Groups the records of small batches, and their `neighbours` that have lost a link, beside a rebuild. */
export async function groupProvisionally(
  round: Round,
  log: Core["log"],
  batches: LinkedBatch[],
  neighbours: number[],
): Promise<void> {
  const { transaction, schema, writes, grouping } = round;
  const ids = new Set(batches.flatMap(({ records }) => records));
  const written = await standingsOfRecords(transaction, ids);
  const around = await standingsOfProfiles(transaction, neighbours);
  const seeds = new Map([...around, ...(await withStandIns(transaction, written))].map((each) => [each.id, each]));
  await linkToOld(round, written, seeds);

  const { closure, reviews } = await wholeClosure(round, [...seeds.values()]);
  const kept = await outOfReach(transaction, reviews, closure, ids);
  const { standings } = await regroupUndoably(transaction, log, schema, grouping, batches, closure);
  grouping.reviewCount += await restoreReviews(transaction, schema.id, kept);

  for (const standing of standings.values())
    if ((profileToGroup(standing, grouping.linkedThrough) ?? 0) >= writes.rebuildFirstProfile) ids.add(standing.id);
  await regroupAfterRebuild(transaction, schema.id, ids);
}
