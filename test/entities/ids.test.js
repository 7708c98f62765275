import { eventsOf } from "../../src/entities/events.ts";
import { assignIds } from "../../src/entities/ids.ts";

const has = (entity, { since = 0, former = [] } = {}) => ({ entity, since, former });
function assign(...groups) {
  let last = 100;
  const { ids, retired, revived } = assignIds(groups, () => ++last);
  return { ids, retired: Object.fromEntries([...retired].map(([id, group]) => [id, ids[group]])), revived };
}

test("an id follows most of its records, and in a tie the one that has had it longest", () => {
  expect(assign([has(1)], [has(1), has(1)], [undefined]).ids).toEqual([101, 1, 102]);
  expect(assign([has(1, { since: 5 })], [has(1, { since: 2 })]).ids).toEqual([101, 1]);
});

test("where ids meet, the oldest survives and the others lead to it", () => {
  expect(assign([has(3), has(3), has(1), has(2, { former: [9] })])).toEqual({
    ids: [1],
    retired: { 2: 1, 3: 1, 9: 1 },
    revived: [],
  });
});

test("a part that splits off takes back the retired id that most of its records had", () => {
  const [second, third] = [has(1, { former: [2] }), has(1, { former: [3, 2] })];
  expect(assign([has(1), has(1), has(1)], [second, third])).toEqual({ ids: [1, 2], retired: { 3: 2 }, revived: [2] });
});

test("the larger side of an undone merge goes back to its own id, but one record leaving takes no id along", () => {
  const merged = Array.from({ length: 4 }, () => has(1, { former: [2] }));
  expect(assign([has(1)], merged).ids).toEqual([1, 2]);
  expect(assign([has(1)], [has(1), has(1), ...merged]).ids).toEqual([101, 1]);
});

test("a merge names each retired id once, and none that lives on", () => {
  const move = (record, from, to) => ({ record, from, to, was: 1, is: 1 });
  const events = eventsOf([move(1, 1, 1), move(2, 1, 9), move(3, 2, 9)], new Map([[2, 9]]));
  expect(events.map(({ type, entity, related }) => [type, entity, related])).toEqual([
    ["updated", 1, []],
    ["merged", 9, [2]],
  ]);
});
