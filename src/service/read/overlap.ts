import type { getOverview } from "./overview.ts";

/** Of one system's entities, how many each other system has too. */
export function overlapOf({ systems, estimated }: Awaited<ReturnType<typeof getOverview>>, name: string) {
  const { entities = 0, shared = [] } = systems.find(({ system }) => system === name) ?? {};
  const others = systems.flatMap(({ system }, at) => (system === name ? [] : { system, entities: shared[at] ?? 0 }));
  return { entities, others, estimated };
}
