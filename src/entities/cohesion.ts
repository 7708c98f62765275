// Whether two groups agree as wholes: the mean EID score between the lowest records of each.
import type { Engine } from "../engine/types.ts";
import { SAMPLE_SIZE, type Forest } from "./forest.ts";
import { hundredths, NONE, TOP_SCORE, type LinkGraph } from "./link-graph.ts";

const MOST_REMEMBERED = 100_000;

export function cohesionTest(engine: Engine, graph: LinkGraph, forest: Forest) {
  const { input } = graph;
  const least = hundredths(engine.schema.cohesion ?? 0);
  const entityScore = input.entityScore ?? ((p, q) => engine.entityScore(input.profile(p), input.profile(q)));
  const unlinked = new Int32Array(2 * SAMPLE_SIZE ** 2);
  const remembered = new Map<number, number>();

  /** In hundredths; NONE for two records that no rule applies to, which say nothing either way. */
  function unlinkedScore(p: number, q: number): number {
    const key = Math.min(p, q) * input.profileCount + Math.max(p, q);
    let score = remembered.get(key);
    if (score === undefined) {
      const found = entityScore(p, q);
      if (remembered.size >= MOST_REMEMBERED) remembered.clear();
      remembered.set(key, (score = found === undefined ? NONE : hundredths(found)));
    }
    return score;
  }

  /** Links come first, since their scores are known and often settle it. */
  return function agree(a: number, b: number): boolean {
    if (least <= 0) return true;
    let unlinkedCount = 0;
    let surplus = 0;
    for (let r = a; r !== NONE; r = forest.nextInSample(r)) {
      for (let s = b; s !== NONE; s = forest.nextInSample(s)) {
        const p = input.profileOf[r]!;
        const q = input.profileOf[s]!;
        const score = graph.linkScore(p, q);
        if (score !== NONE) surplus += score - least;
        else {
          unlinked[2 * unlinkedCount] = p;
          unlinked[2 * unlinkedCount++ + 1] = q;
        }
      }
    }
    for (let left = unlinkedCount; left > 0; left--) {
      if (surplus >= left * least || surplus + left * (TOP_SCORE - least) < 0) break;
      const score = unlinkedScore(unlinked[2 * left - 2]!, unlinked[2 * left - 1]!);
      if (score !== NONE) surplus += score - least;
    }
    return surplus >= 0;
  };
}
