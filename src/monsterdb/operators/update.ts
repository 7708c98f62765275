// MongoDB's update operators. An update gives a new document, and leaves the old one as it is.
import { invalid, pick } from "../mistakes.ts";
import { compileFilter, patternIn, type Predicate, requiredConditions } from "./filter.ts";
import { parsePath, valueAt, withField, withPath } from "./paths.ts";
import { compileAddFields, compileProjection, compileReplacement, compileUnset, type Reshape } from "./projection.ts";
import { type Change, FIELD_CHANGES } from "./update-fields.ts";
import {
  type Document,
  documentFor,
  equal,
  fieldOf,
  isDocument,
  isList,
  isOperation,
  isPosition,
  nextField,
  type Path,
  shown,
  textFor,
} from "./values.ts";

const MAX_PADDING = 100_000;

/** `inserting` is true for the document that an upsert makes. */
export type Update = (document: Document, inserting?: boolean) => Document;

/** Chooses a list's positions for `$`, `$[]` or `$[name]`. */
type Positions = (list: unknown[]) => number[];

const STAGES: Record<string, (operand: unknown) => Reshape> = {
  $set: (operand) => compileAddFields(documentFor("$set", operand)),
  $addFields: (operand) => compileAddFields(documentFor("$addFields", operand)),
  $project: (operand) => compileProjection(documentFor("$project", operand)),
  $unset: (operand) => compileUnset([operand].flat().map((key) => textFor("$unset", key))),
  $replaceRoot: (operand) => compileReplacement(documentFor("$replaceRoot", operand).newRoot),
  $replaceWith: compileReplacement,
};

export function compileUpdate(update: Document | Document[], filter: Document, arrayFilters: Document[] = []): Update {
  const steps = isList(update)
    ? update.flatMap(Object.entries).map(([name, operand]) => pick(STAGES, name, "update stage")(operand))
    : undefined;
  if (steps) return keepingId((document) => steps.reduce((changed, step) => step(changed), document));
  if (!isOperation(update)) throw invalid("an update needs operators such as $set: replaceOne takes a whole document");
  const touched: string[] = [];
  const changes = Object.entries(update).flatMap(([operator, fields]) => {
    const compile = pick(FIELD_CHANGES, operator, "update operator");
    return Object.entries(documentFor(operator, fields)).map(([key, operand]) => {
      const target = operator === "$rename" ? textFor("$rename", operand) : undefined;
      touched.push(key, ...(target === undefined ? [] : [target]));
      const apply = compilePath(key, filter, arrayFilters);
      const change = compile(operand, key);
      if (target === undefined) {
        return (document: Document, inserting: boolean) =>
          operator === "$setOnInsert" && !inserting ? document : apply(document, change);
      }
      if (`.${key}.${target}`.includes(".$")) throw invalid("$rename cannot reach into a list");
      const place = compilePath(target, filter, arrayFilters);
      return (document: Document) => {
        const [rest, value] = [apply(document, change), valueAt(document, parsePath(key))];
        return rest === document ? document : place(rest, () => value);
      };
    });
  });
  refuseOverlaps(touched);
  return keepingId((original, inserting = false) =>
    changes.reduce((document, change) => change(document, inserting), original),
  );
}

export function compileReplace(replacement: Document): Update {
  if (isOperation(replacement)) throw invalid("a replacement is a whole document: updateOne takes operators");
  // monsterDB lets the stored _id win over the replacement's.
  return ({ _id }) => (_id === undefined ? replacement : { _id, ...withField(replacement, "_id", undefined) });
}

const keepingId =
  (update: Update): Update =>
  (document, inserting) => {
    const changed = update(document, inserting);
    if (document._id === undefined) return changed;
    if (changed._id !== undefined && !equal(changed._id, document._id)) throw invalid("an update cannot change _id");
    return { _id: document._id, ...changed };
  };

function refuseOverlaps(keys: string[]): void {
  const sorted = keys.map((key) => `${key}.`).sort();
  const at = sorted.findIndex((key, place) => sorted[place + 1]?.startsWith(key));
  if (at >= 0) throw invalid(`an update changes ${sorted[at]!.slice(0, -1)} twice`);
}

/** What an upsert starts from: the fields that the filter sets equal. */
export function seedOf(filter: Document): Document {
  return requiredConditions(filter).reduce((seed: Document, [key, operand]) => {
    const value = isOperation(operand) ? operand.$eq : patternIn(operand) ? undefined : operand;
    return key.startsWith("$") || value === undefined ? seed : withPath(seed, parsePath(key), value);
  }, {});
}

const conditionsOn = (conditions: [string, unknown][], name: string): Predicate[] =>
  conditions
    .filter(([key]) => key === name || key.startsWith(`${name}.`))
    .map(([key, operand]) => compileFilter({ [key]: operand }));

/** What `$` stands for: the position of the item, of the list at a path, that the filter matched. */
export function compileMatchedPosition(path: Path, filter: Document): (list: unknown[]) => number {
  const name = path.join(".");
  const tests = conditionsOn(requiredConditions(filter), name);
  if (tests.length === 0) throw invalid(`${name}.$ needs a condition on ${name} in the filter`);
  return (list) => {
    const alone = list.map((item) => withPath({}, path, [item]));
    const best = alone.findIndex((document) => tests.every((test) => test(document)));
    const found = best >= 0 ? best : alone.findIndex((document) => tests.some((test) => test(document)));
    if (found < 0) throw invalid(`the filter matched no one item of ${name}`);
    return found;
  };
}

function compilePositions(path: Path, at: number, filter: Document, arrayFilters: Document[]): Positions | undefined {
  const part = path[at]!;
  if (part === "$[]") return (list) => [...list.keys()];
  if (part === "$") {
    const matched = compileMatchedPosition(path.slice(0, at), filter);
    return (list) => [matched(list)];
  }
  const name = /^\$\[(\w+)\]$/.exec(part)?.[1];
  if (name === undefined) return undefined;
  const namesIt = (each: Document): boolean =>
    Object.entries(each).some(([key, operand]) =>
      key.startsWith("$") ? isList(operand) && operand.filter(isDocument).some(namesIt) : parsePath(key)[0] === name,
    );
  const arrayFilter = arrayFilters.find(namesIt);
  if (!arrayFilter) throw invalid(`${part} needs a condition on ${name} in arrayFilters`);
  const matches = compileFilter(arrayFilter);
  return (list) => [...list.keys()].filter((place) => matches({ [name]: list[place] }));
}

/** Applies a change at the end of a path. What the change leaves alone is not made or copied. */
function compilePath(key: string, filter: Document, arrayFilters: Document[]) {
  const path = parsePath(key);
  if (path.includes("") || key.startsWith("$")) throw invalid(`"${key}" is not the path of a field`);
  const choosers = path.map((_, at) => compilePositions(path, at, filter, arrayFilters));

  function visit(value: unknown, at: number, change: Change): unknown {
    if (at === path.length) return change(value);
    const blocked = () => invalid(`${key} cannot be set, since ${path.slice(0, at).join(".")} is ${shown(value)}`);
    const chooser = choosers[at];
    if (isList(value) && (chooser || isPosition(path[at]!))) {
      let list = value;
      for (const place of chooser?.(value) ?? [Number(path[at])]) {
        const item = visit(value[place], at + 1, change);
        if (item === value[place]) continue;
        if (place > value.length + MAX_PADDING) throw invalid(`${key} is too far past the end of its list`);
        if (list === value) list = [...value];
        while (list.length < place) list.push(null);
        list[place] = item ?? null;
      }
      return list;
    }
    if (chooser) throw blocked();
    const document = isDocument(value) ? value : {};
    const [field, next] = nextField(document, path, at);
    const before = fieldOf(document, field);
    const after = visit(before, next, change);
    if (after === before) return value;
    if (value !== undefined && !isDocument(value)) throw blocked();
    return withField(document, field, after);
  }

  return (document: Document, change: Change) => visit(document, 0, change) as Document;
}
