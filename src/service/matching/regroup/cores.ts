// Spares grouping the links of a large entity: see entities/cores.ts. Where a change leaves a core a core, only the links
// of the change are read. Where it does not, all are.
import { componentsOf } from "../../../entities/cliques.ts";
import { type Component, CORE_SIZE, CoreTest, largeComponents, spanningTree } from "../../../entities/cores.ts";
import { NONE } from "../../../entities/link-graph.ts";
import { groupBy } from "../../../group-by.ts";
import type { CoreRow } from "../../../store/entities/cores.ts";
import type { LinkRow } from "../../../store/matching/links.ts";
import { type LinkWalk, sureLink } from "./link-walk.ts";
import type { Numbering } from "./numbering.ts";
import type { ProfileReader } from "./profile-reader.ts";

/** Where profiles have left a core, reads links of its smaller parts until they hang together again, or have no more. */
async function mendTrees(walk: LinkWalk, numbering: Numbering, trees: LinkRow[]): Promise<void> {
  const { ids } = numbering;
  const inCores = [...ids.keys()].filter((number) => walk.coreOf(ids[number]!) !== undefined);
  const cores = [...groupBy(inCores, (number) => walk.coreOf(ids[number]!)).values()];
  for (let most = 1; ; most *= 4) {
    const componentOf = componentsOf(numbering.inputWith([...trees, ...walk.known()]).input);
    const wanted = cores.flatMap((core) => {
      const parts = [...groupBy(core, (number) => componentOf[number]!).values()].sort((x, y) => x.length - y.length);
      const loose = parts.slice(0, -1).flatMap((part) => part.map((number) => ids[number]!));
      return loose.filter((id) => !walk.hasRead(id)).slice(0, most);
    });
    if (wanted.length === 0) return;
    await walk.read(wanted);
  }
}

export interface Cored {
  /** The rows of the cores that there are now. */
  cores: CoreRow[];
  /** The profiles of the components that are sure to be one entity. A chain of links stands in for their own. */
  sure: Set<number>;
  chains: LinkRow[];
}

/** Reads what the walk passed over and grouping needs. `twins` are the links of profiles to themselves. */
export async function findCores(
  walk: LinkWalk,
  numbering: Numbering,
  reader: ProfileReader,
  twins: LinkRow[],
): Promise<Cored> {
  const { ids, engine } = numbering;
  const found: Cored = { cores: [], sure: new Set(), chains: [] };
  if (walk.cores.size === 0 && ids.length < CORE_SIZE) return found;
  const trees = walk.coreTrees();
  if (trees.length > 0) await mendTrees(walk, numbering, trees);

  const { input } = numbering.inputWith([...trees, ...walk.known(), ...twins]);
  const coreNumbers = new Map([...walk.cores.values()].map(({ core }, at) => [core, at]));
  const coreOf = Int32Array.from(ids, (id) => coreNumbers.get(walk.coreOf(id) ?? NONE) ?? NONE);
  const idsOf = ({ profiles }: Component) => Array.from(profiles, (number) => ids[number]!);
  let test: CoreTest | undefined;
  for (const component of largeComponents(input, coreOf)) {
    const own = idsOf(component);
    test ??= new CoreTest(engine, input, coreOf);
    let isCore = test.byLinks(component);
    if (isCore === undefined) {
      await reader.load(own);
      isCore = test.valuesAgree(component) && !own.some((id) => reader.faults.has(id));
    }
    if (!isCore) {
      await walk.read(own.filter((id) => walk.coreOf(id) !== undefined && !walk.hasRead(id)));
      continue;
    }
    own.forEach((id, at) => {
      found.sure.add(id);
      if (at > 0) found.chains.push(sureLink(own[at - 1]!, id));
    });
    if (own.length < CORE_SIZE) continue;
    const root = component.profiles.reduce((lowest, number) => (ids[number]! < ids[lowest]! ? number : lowest));
    for (const [number, parent] of spanningTree(input, component, root))
      found.cores.push({ profile: ids[number]!, core: ids[root]!, parent: ids[parent]! });
  }
  return found;
}
