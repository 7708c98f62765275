// Rough links to entities. Most links join a clique, where their scores decide nothing, and so stay rough.
import { RecordPair } from "../engine/pair.ts";
import { RecentScores } from "../engine/recent-scores.ts";
import { SAME_ENTITY } from "../engine/rules.ts";
import type { Engine, Outcome } from "../engine/types.ts";
import { cliquesOf } from "../entities/cliques.ts";
import { numbered } from "../entities/forest.ts";
import { NONE } from "../entities/link-graph.ts";
import { groupRecords } from "../entities/group.ts";
import type { Decision, GroupingInput } from "../entities/types.ts";
import { IntList, pick } from "../columns/arrays.ts";
import type { FoundLinks } from "../resolve/links.ts";
import type { ProfileTable } from "../columns/profile-table.ts";

/** Also gives `outcomeOf`, which has any link's whole score. */
export async function groupLinks(
  engine: Engine,
  table: ProfileTable,
  profileOf: Int32Array,
  { links, refine }: FoundLinks,
  decisions: readonly Decision[],
) {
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
  const { rules } = engine.parts;
  const [left, right] = [table.side(), table.side()];
  const pair = new RecordPair(left, right, new RecentScores());
  const pairOf = (p: number, q: number) => pair.reset(table.load(left, p), table.load(right, q));
  function outcomeOf(link: number): Outcome {
    const known = links.outcome(link);
    if (!links.mayRise(link)) return known;
    return rules.outcomes(pairOf(links.a(link), links.b(link))).find(({ order }) => order === known.order)!;
  }
  const input: GroupingInput = {
    profileOf,
    profileCount: table.count,
    profile: (number) => table.profile(number),
    links: { a: a.view(), b: b.view(), score: scores.subarray(0, joining.length) },
    decisions,
    origin: (number) => table.origin(number),
    marks: (number) => rules.entityMarks(table.load(left, number)),
    conflict: (p, q) => rules.entityConflict(pairOf(p, q)),
    entityScore: (p, q) => rules.entityScore(pairOf(p, q)),
  };

  const cliqueOf = cliquesOf(engine, input);
  const rough = numbered(joining.length).filter(
    (at) => cliqueOf[a.items[at]!] === NONE && links.mayRise(joining.items[at]!),
  );
  await refine(pick(joining.items, rough));
  for (const at of rough) scores[at] = links.outcome(joining.items[at]!).score;
  const { groupOf, held } = groupRecords(engine, input, cliqueOf);
  return { groupOf, held: new Map([...held].map(([at, hold]) => [joining.items[at]!, hold])), outcomeOf };
}
