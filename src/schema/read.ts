import { type Classes, installedClasses } from "../engine/classes/registry.ts";
import { Problem } from "../problem.ts";
import { checkGolden } from "./check-golden.ts";
import { checkIndexes, checkPurposes } from "./check-purposes.ts";
import { checkRules } from "./check-rules.ts";
import { checkTables } from "./check-tables.ts";
import { completeSchema } from "./defaults.ts";
import { JsonDocument } from "./document.ts";
import { checkDynamicRules } from "./dynamic-rules.ts";
import { childPointer, Faults, formatFault, quote } from "./faults.ts";
import { isObject } from "./loose.ts";
import { checkShape, checkStorable } from "./shape.ts";
import type { DynamicRule, Finding, MapsetReading, Schema, SchemaReading } from "./types.ts";

export { formatFinding } from "./faults.ts";
export { schemaText } from "./text.ts";

function checkSchema(definition: unknown, faults: Faults, classes = installedClasses()): Schema | undefined {
  if (!checkStorable(definition, faults)) return undefined;
  const fields = checkShape(definition, "schema", "", faults, classes);
  if (!isObject(fields)) return undefined;
  const root = { fields, pointer: "" };
  const tables = checkTables(root, faults);
  checkGolden(root, tables, faults);
  const purposes = checkPurposes(root, tables, faults);
  checkIndexes(root, purposes, faults);
  checkRules(root, purposes, faults);
  const rules = checkDynamicRules(fields.rules, "/rules", faults);
  if ("ruleMap" in fields) fields.ruleMap = checkDynamicRules(fields.ruleMap, "/ruleMap", faults);
  return faults.errors.length > 0 ? undefined : completeSchema({ ...fields, rules } as Schema);
}

function checkMapset(content: unknown, faults: Faults): DynamicRule[] {
  if (!checkStorable(content, faults)) return [];
  const wrapped = isObject(content) && "rules" in content;
  if (wrapped) {
    for (const name of Object.keys(content).filter((each) => each !== "rules")) {
      faults.warn(childPointer("", name), `${quote(name)} stands beside "rules", and is not read`);
    }
  }
  const pointer = wrapped ? "/rules" : "";
  const rules = checkShape(wrapped ? content.rules : content, "mapset", pointer, faults, installedClasses());
  return checkDynamicRules(rules, pointer, faults);
}

function findingsOf(document: JsonDocument, faults: Faults): { errors: Finding[]; warnings: Finding[] } {
  const inOrder = (kind: "errors" | "warnings"): Finding[] =>
    [...document[kind], ...faults[kind].map((fault) => document.place(fault))].sort((a, b) => a.line - b.line);
  return { errors: inOrder("errors"), warnings: inOrder("warnings") };
}

function schemaIn(document: JsonDocument): SchemaReading {
  const { value } = document;
  const faults = new Faults();
  const schema = value === undefined ? undefined : checkSchema(value, faults);
  const findings = findingsOf(document, faults);
  return {
    ...(findings.errors.length === 0 && { schema }),
    ...(isObject(value) && { definition: value }),
    ...findings,
  };
}

function mapsetIn(document: JsonDocument): MapsetReading {
  const faults = new Faults();
  const rules = document.value === undefined ? [] : checkMapset(document.value, faults);
  const findings = findingsOf(document, faults);
  return { rules: findings.errors.length === 0 ? rules : [], ...findings };
}

/** Reads a schema file. It never throws: whatever is wrong is among the errors. */
export const readSchema = (content: string | Uint8Array, file: string): SchemaReading =>
  schemaIn(new JsonDocument(content, file));

/** Reads a mapset file. One with errors gives no rules. */
export const readMapset = (content: string | Uint8Array, file: string): MapsetReading =>
  mapsetIn(new JsonDocument(content, file));

/** Reads a file as the kind that its name, or else its content, shows it to be. */
export function readSchemaOrMapset(content: string | Uint8Array, file: string): SchemaReading | MapsetReading {
  const document = new JsonDocument(content, file);
  const { value } = document;
  const names = isObject(value) ? Object.keys(value) : [];
  const isClass = (name: string) => name.startsWith("Match") || installedClasses().has(name);
  const holdsRules = names.length > 0 && names.every((name) => name === "rules" || isClass(name));
  return file.endsWith(".custom") || Array.isArray(value) || holdsRules ? mapsetIn(document) : schemaIn(document);
}

/** A definition with every default filled in. It leaves the definition as it is, and accepts its own result. */
export function normaliseSchema(definition: unknown, classes?: Classes): Schema {
  const faults = new Faults();
  const schema = checkSchema(definition, faults, classes);
  if (schema) return schema;
  throw new Problem(422, `The schema is invalid:\n${faults.errors.map(formatFault).join("\n")}`, {
    errors: faults.errors,
  });
}
