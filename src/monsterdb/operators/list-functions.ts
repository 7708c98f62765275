import { MAX_DOCUMENT_SIZE } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { compileOrder } from "./order.ts";
import { withField } from "./paths.ts";
import {
  canonical,
  compare,
  documentFor,
  equal,
  fieldOf,
  integerFor,
  isDocument,
  isList,
  isNil,
  listFor,
  textFor,
} from "./values.ts";

const MAX_ITEMS = MAX_DOCUMENT_SIZE / 8;

export const distinctValues = (values: unknown[]): unknown[] => [
  ...new Map(values.map((value) => [canonical(value), value])).values(),
];

function memberOf(list: unknown[]): (value: unknown) => boolean {
  const members = new Set(list.map(canonical));
  return (value) => members.has(canonical(value));
}

/** Its first argument is a list, and a missing one gives null. */
const ofList =
  (name: string, result: (list: unknown[], ...rest: unknown[]) => unknown) =>
  ([list, ...rest]: unknown[]) =>
    isNil(list) ? null : result(listFor(name, list), ...rest);

/** All its arguments are lists. */
const ofLists = (name: string, result: (lists: unknown[][]) => unknown) => (lists: unknown[]) =>
  lists.some(isNil) ? null : result(lists.map((list) => listFor(name, list)));

const someOf =
  (name: string, choose: (list: unknown[], n: number) => unknown[]) =>
  ([settings]: unknown[]) => {
    const { input, n } = documentFor(name, settings);
    if (integerFor(name, n) < 1) throw invalid(`${name} needs an n of at least 1`);
    return isNil(input) ? null : choose(listFor(name, input), n as number);
  };

const ascending = (list: unknown[]) => list.filter((value) => !isNil(value)).sort(compare);

/** By a direction, or by `{field: direction}`. */
export function sortList(list: unknown[], by: unknown): unknown[] {
  if (by === 1 || by === -1) return list.toSorted((a, b) => by * compare(a, b));
  const order = compileOrder(documentFor("a sort", by));
  return list
    .map((item) => ({ item, key: order.keyOf(item) }))
    .sort((a, b) => order.compare(a.key, b.key))
    .map(({ item }) => item);
}

/** Operators on lists, sets and documents: `[fewest arguments, most, function]`. */
export const LIST_FUNCTIONS: Record<string, [number, number, (given: unknown[]) => unknown]> = {
  $size: [1, 1, ([list]) => listFor("$size", list).length],
  $isArray: [1, 1, ([value]) => isList(value)],
  $first: [1, 1, ofList("$first", (list) => list[0])],
  $popFirst: [1, 1, ([list]) => (isList(list) ? list[0] : list)],
  $last: [1, 1, ofList("$last", (list) => list.at(-1))],
  $firstN: [1, 1, someOf("$firstN", (list, n) => list.slice(0, n))],
  $lastN: [1, 1, someOf("$lastN", (list, n) => list.slice(-n))],
  $minN: [1, 1, someOf("$minN", (list, n) => ascending(list).slice(0, n))],
  $maxN: [1, 1, someOf("$maxN", (list, n) => ascending(list).reverse().slice(0, n))],
  $arrayElemAt: [2, 2, ofList("$arrayElemAt", (list, at) => list.at(integerFor("$arrayElemAt", at)))],
  $reverseArray: [1, 1, ofList("$reverseArray", (list) => list.toReversed())],
  $concatArrays: [0, Infinity, ofLists("$concatArrays", (lists) => lists.flat())],
  $in: [2, 2, ([value, list]) => listFor("$in", list).some((item) => equal(item, value))],
  $indexOfArray: [
    2,
    4,
    ofList("$indexOfArray", (list, value, from = 0, to = list.length) => {
      const [start, end] = [integerFor("$indexOfArray", from), integerFor("$indexOfArray", to)];
      return list.findIndex((item, at) => at >= start && at < end && equal(item, value));
    }),
  ],
  $slice: [
    2,
    3,
    ofList("$slice", (list, first, count) => {
      const n = integerFor("$slice", first);
      if (count === undefined) return n < 0 ? list.slice(n) : list.slice(0, n);
      return list.slice(n).slice(0, Math.max(0, integerFor("$slice", count)));
    }),
  ],
  $range: [
    2,
    3,
    (given) => {
      const [from = 0, to = 0, step = 1] = given.map((value) => integerFor("$range", value));
      const length = Math.max(0, Math.ceil((to - from) / step));
      if (step === 0 || length > MAX_ITEMS) throw invalid(`$range needs a step that ends within ${MAX_ITEMS} items`);
      return Array.from({ length }, (_, at) => from + at * step);
    },
  ],
  $sortArray: [
    1,
    1,
    ([settings]) => {
      const { input, sortBy } = documentFor("$sortArray", settings);
      return isNil(input) ? null : sortList(listFor("$sortArray", input), sortBy);
    },
  ],
  $zip: [
    1,
    1,
    ([settings]) => {
      const { inputs, useLongestLength, defaults = [] } = documentFor("$zip", settings);
      return ofLists("$zip", (lists) => {
        const lengths = lists.map((list) => list.length).sort((a, b) => a - b);
        const length = lengths.at(useLongestLength ? -1 : 0) ?? 0;
        if (length * lists.length > MAX_ITEMS) throw invalid(`$zip makes at most ${MAX_ITEMS} items`);
        const item = (list: unknown[], at: number, n: number) =>
          at < list.length ? list[at] : (listFor("$zip", defaults)[n] ?? null);
        return Array.from({ length }, (_, at) => lists.map((list, n) => item(list, at, n)));
      })(listFor("$zip", inputs));
    },
  ],
  $setUnion: [0, Infinity, ofLists("$setUnion", (lists) => distinctValues(lists.flat()))],
  $setIntersection: [
    1,
    Infinity,
    ofLists("$setIntersection", (lists) => distinctValues(lists.reduce((kept, list) => kept.filter(memberOf(list))))),
  ],
  $setDifference: [
    2,
    2,
    ofLists("$setDifference", ([a, b]) => {
      const isInB = memberOf(b!);
      return distinctValues(a!.filter((value) => !isInB(value)));
    }),
  ],
  $setIsSubset: [2, 2, ofLists("$setIsSubset", ([a, b]) => a!.every(memberOf(b!)))],
  $setEquals: [
    2,
    Infinity,
    ofLists("$setEquals", ([a, ...rest]) => rest.every((b) => a!.every(memberOf(b)) && b.every(memberOf(a!)))),
  ],
  $objectToArray: [
    1,
    1,
    ([value]) =>
      isNil(value) ? null : Object.entries(documentFor("$objectToArray", value)).map(([k, v]) => ({ k, v })),
  ],
  $arrayToObject: [
    1,
    1,
    ofList("$arrayToObject", (list) => {
      const pairs = list.map((item) => (isDocument(item) ? [item.k, item.v] : listFor("$arrayToObject", item)));
      return Object.fromEntries(pairs.map(([key, value]) => [textFor("$arrayToObject", key), value ?? null]));
    }),
  ],
  $getField: [
    1,
    1,
    ([settings]) => {
      const { field, input } = documentFor("$getField", settings);
      return isDocument(input) ? fieldOf(input, textFor("$getField", field)) : null;
    },
  ],
  $setField: [1, 1, changeField("$setField")],
  $unsetField: [1, 1, changeField("$unsetField")],
};

function changeField(name: string) {
  return ([settings]: unknown[]) => {
    const { field, input, value } = documentFor(name, settings);
    return isNil(input) ? null : withField(documentFor(name, input), textFor(name, field), value);
  };
}
