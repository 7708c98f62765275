import fc from "fast-check";
import { memoiseNumbers } from "../../src/engine/hash-memo.ts";

const numbersOf = (text) => Array.from(text, (letter) => 2 ** 52 + letter.charCodeAt(0));

test("remembered numbers are those of the work, whatever the limit and the lists' lengths", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "b"), maxLength: 9 });
  fc.assert(
    fc.property(fc.constantFrom(0, 1, 3, 1000), fc.array(text, { size: "medium" }), (limit, texts) => {
      const remembering = memoiseNumbers(numbersOf, limit);
      expect(texts.map((each) => remembering(each))).toEqual(texts.map(numbersOf));
    }),
    { seed: 4 },
  );
});

test.each([
  [0, 3],
  [100, 1],
])("with a limit of %d, a text that comes three times is worked on %d times", (limit, times) => {
  let calls = 0;
  const remembering = memoiseNumbers(() => [++calls], limit);
  for (let visit = 0; visit < 3; visit++) remembering("ANN");
  expect(calls).toBe(times);
});

test("a memo that only misses is rested, and tried again later", () => {
  let calls = 0;
  const remembering = memoiseNumbers(() => [++calls], 100);
  for (let text = 0; text < 5000; text++) remembering(String(text));
  expect(remembering("ANN")).not.toEqual(remembering("ANN"));
  for (let visit = 0; visit < 40_000; visit++) remembering("ANN");
  expect(remembering("ANN")).toEqual(remembering("ANN"));
});
