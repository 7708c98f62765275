// Checks a definition against the published JSON Schema.
import { createRequire } from "node:module";
import { Ajv, type DefinedError } from "ajv";
import type { Classes } from "../engine/classes/registry.ts";
import { childPointer, type Faults, quote, stepsOf, suggestion } from "./faults.ts";
import { learnedModelSchema } from "./learned-model.ts";
import { isObject } from "./loose.ts";
import type published from "./onefold.schema.json";

// Importing JSON as a module prints a warning in Node 20.
const jsonSchema = createRequire(import.meta.url)("./onefold.schema.json") as typeof published;

const MATCH_CLASS = "match class";

/** The keywords that say which fields a value may have. */
interface Shape {
  properties?: Record<string, Shape>;
  additionalProperties?: Shape | boolean;
  items?: Shape;
}

/** The JSON Schema of schema files that use these classes. */
export const jsonSchemaFor = (classes: Classes) => ({
  ...jsonSchema,
  definitions: { ...jsonSchema.definitions, matchClass: { title: MATCH_CLASS, enum: [...classes.keys()] } },
});

type Root = "schema" | "mapset";

function rootsFor(classes: Classes): Record<Root, Shape> {
  // A model is written by `onefold learn`, never typed, so the published file leaves its inside open.
  const definitions: Record<string, object> = { ...jsonSchemaFor(classes).definitions, model: learnedModelSchema };

  /** ajv copies its list of errors at each `$ref` that fails, so a file with many errors would take quadratic time. */
  function withoutRefs(node: unknown): unknown {
    if (!isObject(node)) return node;
    const { $ref, definitions: _, ...own } = node;
    const whole = typeof $ref === "string" ? { ...own, ...definitions[$ref.replace("#/definitions/", "")] } : own;
    return Object.fromEntries(Object.entries(whole).map(([keyword, value]) => [keyword, withoutRefs(value)]));
  }
  return { schema: withoutRefs(jsonSchema) as Shape, mapset: withoutRefs(definitions.mapset) as Shape };
}

/** By the classes' names. ajv compiles each of these objects once. */
const knownRoots = new Map<string, Record<Root, Shape>>();

function shapeOf(root: Root, classes: Classes): Shape {
  const names = [...classes.keys()].join();
  if (!knownRoots.has(names)) knownRoots.set(names, rootsFor(classes));
  return knownRoots.get(names)![root];
}

// The tests check the JSON Schema itself; doing that here too would double the cost of starting.
const ajv = new Ajv({
  allErrors: true,
  useDefaults: true,
  verbose: true,
  allowUnionTypes: true,
  meta: false,
  validateSchema: false,
  code: { optimize: false },
});

const MAX_DEPTH = 50;

/** Whether the value is shallow enough to walk. Text that PostgreSQL cannot store is an error. */
export function checkStorable(value: unknown, faults: Faults, pointer = "", depth = 0): boolean {
  if (typeof value === "string" && (value.includes("\0") || !value.isWellFormed())) {
    faults.error(pointer.toWellFormed().replaceAll("\0", ""), `${quote(value)} holds a NUL or half a character`);
  }
  if (typeof value !== "object" || value === null) return true;
  if (depth === MAX_DEPTH) {
    faults.error(pointer, `this is nested more than ${MAX_DEPTH} levels deep`);
    return false;
  }
  return Object.entries(value).every(([name, child]) => {
    checkStorable(name, faults, pointer);
    return checkStorable(child, faults, childPointer(pointer, name), depth + 1);
  });
}

/** A copy without unknown fields, which are warned of, and without null ones, which count as left out. */
function knownFields(value: unknown, shape: Shape, pointer: string, faults: Faults): unknown {
  const { items, properties = {}, additionalProperties } = shape;
  if (Array.isArray(value)) {
    return items ? value.map((item, at) => knownFields(item, items, `${pointer}/${at}`, faults)) : value;
  }
  if (!isObject(value) || !(shape.properties || additionalProperties)) return value;
  const known: [string, unknown][] = [];
  for (const [name, child] of Object.entries(value)) {
    const at = childPointer(pointer, name);
    const childShape = Object.hasOwn(properties, name) ? properties[name] : additionalProperties;
    if (child === null || child === undefined) continue;
    if (typeof childShape === "object") known.push([name, knownFields(child, childShape, at, faults)]);
    else faults.warn(at, `the field ${quote(name)} is unknown${suggestion(name, Object.keys(properties))}`);
  }
  return Object.fromEntries(known);
}

const TYPE_WORDS: Record<string, string> = {
  string: "text in double quotes",
  number: "a number",
  integer: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "an object",
};

function subjectOf(pointer: string): string {
  const steps = stepsOf(pointer);
  const field = steps.findLast((step) => !/^\d+$/.test(step));
  if (field === steps.at(-1)) return field ?? "the file's content";
  return field ? `an item of ${field}` : "an item";
}

function causeOf(error: DefinedError): string {
  const subject = subjectOf(error.instancePath);
  const { data } = error;
  switch (error.keyword) {
    case "required":
      return `the field ${quote(error.params.missingProperty)} is missing`;
    case "type": {
      const wanted = [error.params.type].flat().map((type) => TYPE_WORDS[type]);
      return `${subject} must be ${wanted.join(" or ")}, not ${quote(data)}`;
    }
    case "enum": {
      const allowed: unknown[] = error.params.allowedValues;
      const choice = `must be one of ${allowed.map(quote).join(", ")}`;
      if (error.parentSchema?.title !== MATCH_CLASS) return `${subject} ${choice}, not ${quote(data)}`;
      const hint = typeof data === "string" ? suggestion(data, allowed.map(String)) : "";
      return `there is no match class ${quote(data)}${hint}; a plug-in's class needs --plugin or PLUGINS`;
    }
    case "minimum":
      return `${subject} must be ${error.params.limit} or more, not ${quote(data)}`;
    case "maximum":
      return `${subject} must be ${error.params.limit} or less, not ${quote(data)}`;
    case "minItems":
      return error.params.limit === 1 ? `${subject} must not be empty` : `${subject} ${error.message}`;
    case "maxItems":
      return `${subject} may have ${error.params.limit} items at most`;
    case "maxLength":
      return `${subject} may have ${error.params.limit} characters at most`;
    case "pattern":
      return `${subject} must be ${String(error.parentSchema?.description)}, not ${quote(data)}`;
    default:
      return `${subject} ${error.message}`;
  }
}

/** Returns a copy of the value that has only known fields, with their fixed defaults filled in. */
export function checkShape(value: unknown, root: Root, pointer: string, faults: Faults, classes: Classes): unknown {
  const shape = shapeOf(root, classes);
  const copy = knownFields(value, shape, pointer, faults);
  const validate = ajv.compile(shape);
  validate(copy);
  for (const error of (validate.errors ?? []) as DefinedError[]) {
    const at = pointer + error.instancePath;
    if (error.keyword !== "propertyNames") faults.error(at, causeOf(error));
    // A bad name comes as two errors: first the cause, then the name.
    else faults.errors.at(-1)!.pointer = childPointer(at, error.params.propertyName);
  }
  return copy;
}
