// Why a pair wants a person, in plain words.
import type { Verdict } from "../../engine/types.ts";
import type { ReviewReason } from "../../entities/reviews.ts";
import type { RecordRow } from "../../store/records/records.ts";
import { profileOfRow } from "../matching/profiles.ts";
import { viewOf } from "../read/views.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import { spoken } from "./names.ts";

/** Of each entity, so that a page about two large ones is still quick. */
const RECORDS_COMPARED = 30;

const HELD = "These two records match, but";

const SENTENCES: Record<ReviewReason, (verdict: Verdict) => string> = {
  score: ({ score, rule }) =>
    `These records are alike, but not enough to be joined without a person: they score ${score}` +
    (rule ? `, and that takes ${rule.highScore}.` : "."),
  conflict: () =>
    `${HELD} joining them would bring together records that cannot both be right, or that a person told apart.`,
  unique: () => `${HELD} joining them would put together two records from a system that is said to hold no duplicates.`,
  cohesion: () =>
    `${HELD} the other records of their two entities are not much alike, so this pair may be a coincidence.`,
  ambiguous: () => "This record fits several others about equally well, and they cannot all be the same one.",
};

export const whyInDoubt = (reason: ReviewReason, verdict: Verdict, particular?: string): string =>
  [SENTENCES[reason](verdict), particular].filter(Boolean).join(" ");

/** Names the records that stand in the way. `entities` are those of the item, the first being that of `a`. */
export function particulars(schema: LiveSchema, reason: ReviewReason, entities: RecordRow[][]): string | undefined {
  if (reason === "score") return undefined;
  const { engine } = schema;
  // The rivals of an ambiguous record are at odds with each other, and not with it.
  const [one = [], ...others] = entities
    .slice(reason === "ambiguous" ? 1 : 0, RECORDS_COMPARED)
    .map((rows) => rows.slice(0, RECORDS_COMPARED).map((row) => ({ row, profile: profileOfRow(engine, row) })));
  const pairs = others
    .flat()
    .slice(0, RECORDS_COMPARED)
    .flatMap((y) => one.map((x) => ({ x, y })));
  const both = ({ x, y }: (typeof pairs)[number]) =>
    `${spoken(viewOf(schema, x.row))} and ${spoken(viewOf(schema, y.row))}`;

  if (reason === "cohesion") {
    const scored = pairs.map((pair) => ({ ...pair, score: engine.entityScore(pair.x.profile, pair.y.profile) ?? 100 }));
    const [worst] = scored.sort((p, q) => p.score - q.score);
    return worst && `The least alike are ${both(worst)}, which score ${worst.score}.`;
  }
  for (const pair of pairs) {
    const { x, y } = pair;
    const conflict = reason === "unique" ? undefined : engine.conflict(x.profile, y.profile);
    if (conflict !== undefined) return `${both(pair)} disagree: ${conflict}.`;
    const { unique } = engine.parts.tables.named(x.row.table).table;
    const isUnique = Array.isArray(unique) ? unique.includes(x.row.system) : unique;
    if (reason !== "conflict" && isUnique && x.row.table === y.row.table && x.row.system === y.row.system)
      return `${both(pair)} are both from ${x.row.system}.`;
  }
  return undefined;
}
