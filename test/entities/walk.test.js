import fc from "fast-check";
import { shortestPath } from "../../src/entities/path.ts";
import { walkAround, walkBetween } from "../../src/entities/walk.ts";

const turned = ({ from, to, ...edge }) => ({ ...edge, from: to, to: from });

function sourceOf(pairs) {
  const all = pairs.flatMap(([from, to]) =>
    from === to
      ? []
      : [
          { from, to },
          { from: to, to: from },
        ],
  );
  return async (entities, most) => {
    const own = entities.map((entity) => all.filter(({ from }) => from === entity));
    const edges = own.flatMap((each) => each.slice(0, most.each)).slice(0, most.all);
    return { edges, cut: edges.length < own.flat().length };
  };
}

const entity = fc.nat(14);
const graphs = fc.array(fc.tuple(entity, entity), { maxLength: 24, size: "max" });
const distance = (pairs, from, to) =>
  shortestPath(
    pairs.map(([a, b]) => ({ a, b })),
    from,
    to,
  )?.length ?? Infinity;

test("a path is a chain, and a shortest one unless the walk says that it was cut", async () => {
  const budgets = fc.constantFrom(3, 10, 1000);
  const property = fc.asyncProperty(
    graphs,
    entity,
    entity,
    fc.integer({ min: 1, max: 7 }),
    budgets,
    async (pairs, from, to, maxHops, budget) => {
      const { path, cut } = await walkBetween(sourceOf(pairs), turned, { from, to, maxHops }, budget);
      const shortest = distance(pairs, from, to);
      expect(cut && budget === 1000).toBe(false);
      expect(cut || path?.length === (shortest <= maxHops ? shortest : undefined)).toBe(true);
      if (!path) return;
      expect(path.length).toBeLessThanOrEqual(maxHops);
      expect([from, ...path.map((edge) => edge.to)]).toEqual([...path.map((edge) => edge.from), to]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a neighbourhood has each other entity at its distance", async () => {
  const property = fc.asyncProperty(graphs, entity, fc.integer({ min: 1, max: 5 }), async (pairs, start, depth) => {
    const { found } = await walkAround(sourceOf(pairs), start, depth);
    const wanted = Array.from({ length: 15 }, (_, other) => [other, distance(pairs, start, other)]);
    expect(found.map((each) => [each.edge.to, each.depth]).sort((x, y) => x[0] - y[0])).toEqual(
      wanted.filter(([, steps]) => steps > 0 && steps <= depth),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a hub cuts a walk short, but hides no path that leads through it", async () => {
  const source = sourceOf([...Array.from({ length: 5000 }, (_, at) => [0, at + 1]), [4999, 6000], [6000, 6001]]);
  const { found, cut } = await walkAround(source, 1, 3, 1000);
  expect([found.length, cut]).toEqual([999, true]);
  const { path } = await walkBetween(source, turned, { from: 1, to: 6001, maxHops: 6 }, 1000);
  expect(path.map(({ to }) => to)).toEqual([0, 4999, 6000, 6001]);
});
