// Groups the components that need trying, a part at a time and on every thread.
import { pick } from "../columns/arrays.ts";
import { ProfilePairs } from "../columns/profile-pairs.ts";
import { tableOf, type SharedProfiles } from "../columns/profile-table.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Engine } from "../engine/types.ts";
import { numbered } from "../entities/forest.ts";
import { groupByTrying } from "../entities/group.ts";
import type { Part } from "../entities/parts.ts";

export interface GroupsContext {
  profiles: SharedProfiles;
  /** From `findLinks`. */
  scores: Int32Array;
}

/** A part with its links' scores, which may be rough. */
export type PartToGroup = Pick<Part, "profiles" | "profileOf" | "a" | "b" | "decisions"> & { score: Float64Array };

/** Gives a part's groups and held links, and its links' whole scores. */
export function groupsStage(engine: Engine, context: GroupsContext) {
  const { rules } = engine.parts;
  const whole = tableOf(context.profiles, engine.schema.cacheSize);

  return ({ profiles, profileOf, a, b, score, decisions }: PartToGroup) => {
    const table = whole.only(profiles);
    const [pairs, side] = [new ProfilePairs(table, context.scores), table.side()];
    const rough = numbered(score.length).filter((link) => score[link]! < 100);
    pairs.eachOutcome(rules, zipped(pick(a, rough), pick(b, rough)), false, (at, outcome) => {
      if (outcome.action === SAME_ENTITY) score[rough[at]!] = outcome.score;
    });
    const { groupOf, held } = groupByTrying(engine, {
      profileOf,
      profileCount: table.count,
      profile: (number) => table.profile(number),
      links: { a, b, score },
      decisions,
      origin: (number) => table.origin(number),
      marks: (number) => rules.entityMarks(table.load(side, number)),
      conflict: (p, q) => rules.entityConflict(pairs.of(p, q)),
      entityScore: (p, q) => rules.entityScore(pairs.of(p, q)),
    });
    return { groupOf, held, score };
  };
}

const zipped = (a: Int32Array, b: Int32Array): Int32Array =>
  new Int32Array(2 * a.length).map((_, at) => (at % 2 ? b : a)[at >> 1]!);
