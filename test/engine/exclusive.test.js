import { flatDefinition, rule } from "../support/schemas.js";
import { engineOf, verdict } from "./support.js";

function people(Rules) {
  const definition = flatDefinition("people", { given: "MatchPersonName", family: "MatchPersonName" }, { Rules });
  definition.Purposes[0].exclusive = true;
  return engineOf(definition);
}
const conflict = (engine, a, b) => engine.conflict(engine.standardise(a), engine.standardise(b));
const ANN = { given: "Annabel", family: "Quill" };
const SWAPPED = { given: "Quill", family: "Annabel" };

test("records that both have an exclusive purpose and disagree on it are in conflict, and keep their score", () => {
  const engine = people([rule(["family"])]);
  const xerxes = { ...ANN, given: "Xerxes" };
  expect(conflict(engine, xerxes, ANN)).toBe("One entity has only one given: ANNABEL against XERXES");
  expect(verdict(engine, xerxes, ANN).score).toBe(100);
  expect(["Annabell", ""].map((given) => conflict(engine, ANN, { ...ANN, given }))).toEqual([undefined, undefined]);
});

test("under a learned rule the score is that rule's, which knows swapped names", () => {
  const levels = [0, 100].map((score) => ({ score, weights: [score / 10 - 4] }));
  const comparisons = [
    { purposeName: "given", method: "class", swapsWith: "family", levels },
    { purposeName: "family", method: "class", swapsWith: "given", levels },
  ];
  const model = { nonMatches: [{ kind: "strangers", odds: 100 }], comparisons };
  const learned = people([rule(["given", "family"], { scoring: "learned", model })]);
  expect(conflict(people([rule(["given", "family"])]), ANN, SWAPPED)).toBeDefined();
  expect(conflict(learned, ANN, SWAPPED)).toBeUndefined();

  // The same given name conflicts beside another surname, so the two may not pass for one kind.
  const other = { ...SWAPPED, family: "Xerxes" };
  expect(conflict(learned, ANN, other)).toBeDefined();
  expect(learned.marks(learned.standardise(other))).not.toBe(learned.marks(learned.standardise(SWAPPED)));
});
