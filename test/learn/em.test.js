import { findPatterns, fitMixture } from "../../src/learn/fit/em.ts";
import { nonMatchKinds } from "../../src/learn/fit/kinds.ts";
import { SAME_LEVEL, ScoreLevels } from "../../src/learn/fit/levels.ts";

const NEAR_LEVEL = 8;
const LEVELS = [0, NEAR_LEVEL, SAME_LEVEL];

/** Fits the exact counts that the classes would give. A class has, for each field, its shares unlike, near and same. */
function fitPlanted(roles, classes, kinds = nonMatchKinds([], false)) {
  const combinations = roles.reduce((all) => all.flatMap((start) => [0, 1, 2].map((at) => [...start, at])), [[]]);
  const weights = combinations.map((bands) =>
    classes.reduce((sum, { size, shares }) => sum + bands.reduce((n, band, at) => n * shares[at][band], size), 0),
  );
  const columns = roles.map((_, field) => Uint8Array.from(combinations, (bands) => LEVELS[bands[field]]));
  const traits = { groups: [], canMove: true, canConfirm: true, leastByChance: 0, compete: false };
  return fitMixture({
    fields: roles.map((role) => new ScoreLevels(role, "class", traits)),
    patterns: findPatterns(weights.length, columns),
    weights: weights.map((weight) => Math.max(weight, 1)),
    labels: [],
    kinds,
    recordCount: 20_000,
    pairShare: 1,
    oneToOne: undefined,
  });
}

const roles = ["givenName", "surname", "birthDate", "postcode"];
const inMatches = [
  [0.05, 0.25, 0.7],
  [0.04, 0.16, 0.8],
  [0.02, 0.08, 0.9],
  [0.15, 0.1, 0.75],
];
const byChance = [
  [0.97, 0.02, 0.01],
  [0.99, 0.008, 0.002],
  [0.998, 0.0019, 0.0001],
  [0.98, 0.015, 0.005],
];
const strangers = { size: 2e8, shares: byChance };

test("EM recovers the planted number of matches, and how each field agrees in them and by chance", () => {
  const { sizes, levels } = fitPlanted(roles, [{ size: 6000, shares: inMatches }, strangers]);
  expect(sizes[0] / 6000).toBeCloseTo(1, 1);
  roles.forEach((_, field) => {
    expect(levels[0][field][SAME_LEVEL]).toBeCloseTo(inMatches[field][2], 1);
    expect(levels[0][field][NEAR_LEVEL]).toBeCloseTo(inMatches[field][1], 1);
    expect(levels[1][field][SAME_LEVEL] / byChance[field][2]).toBeCloseTo(1, 1);
  });
});

test("EM finds next to no matches where there are none, however strong another grouping is", () => {
  const neighbours = { size: 300_000, shares: [...byChance.slice(0, 3), [0, 0, 1]] };
  const { sizes } = fitPlanted(roles, [neighbours, strangers], nonMatchKinds(roles, false));
  expect(sizes[0]).toBeLessThan(20);
});
