// Adds a table for a new system's file to a schema: maps its columns to what the schema compares, and refits.
import { installedClasses } from "../../engine/classes/registry.ts";
import { compile } from "../../engine/compile.ts";
import { SAME_ENTITY } from "../../engine/rules.ts";
import type { Mapsets } from "../../engine/types.ts";
import { Problem } from "../../problem.ts";
import { quote, suggestion } from "../../schema/faults.ts";
import { normaliseSchema } from "../../schema/read.ts";
import type { MatchClassName, Rule, Schema } from "../../schema/types.ts";
import { purposeColumn, TableDraft, type Draft, type DraftOptions } from "../infer/draft.ts";
import { columnsOf, NAME_PARTS, withoutColumns, type DraftField } from "../infer/field.ts";
import type { Weighed } from "../refit.ts";
import type { Role } from "../roles.ts";
import type { Rows } from "../rows.ts";
import type { Learned } from "../rule.ts";
import { Sampler } from "../sample.ts";
import { goldenChoices, goldenWith } from "./golden.ts";
import { mapFields, type Mapping } from "./mapping.ts";
import { Targets, type Target } from "./targets.ts";

const ROWS_TO_MAP = 1500;
/** Several columns of such a role are alternatives. Those of any other are the parts of one value. */
const SEVERAL: Role[] = ["email", "phone", "url", "identifier"];

type Definition = Learned["definition"];
type Written = Record<string, unknown>;

export interface AddOptions extends Omit<DraftOptions, "classes"> {
  system: string;
  /** By column: what the schema is to compare it with; or a match class, for a purpose of its own; or null for neither. */
  purposes: ReadonlyMap<string, string | null>;
  /** By column: its golden field, or null for none. */
  golden: ReadonlyMap<string, string | null>;
  mapsets: Mapsets;
}

export interface Added {
  /** Its rule and indexes are still the old ones. */
  definition: Definition;
  notes: string[];
  /** By column, all that it is compared as. */
  purposesOf: (column: string) => string[];
  /** What a column can be corrected to. */
  choices: { purposes: string[]; golden: string[] };
  /** What the learned rule is to weigh from now on. Undefined where the rules are hand-written, and so stay. */
  weighed: Weighed[] | undefined;
}

/** Sorts a person's corrections into those that name what the schema compares, and the rest. */
function corrected(targets: Target[], { purposes }: AddOptions) {
  const classes = new Map<string, MatchClassName | null>();
  const wanted = new Map<string, Target>();
  for (const [column, name] of purposes) {
    const target = targets.find((each) => each.name.toLowerCase() === name?.toLowerCase());
    if (target) wanted.set(column, target);
    else if (name === null || installedClasses().has(name)) classes.set(column, name);
    else {
      const names = targets.map((each) => each.name);
      const known = `It compares ${names.join(", ")}; a match class or "none" will do too`;
      throw new Problem(422, `The schema has no purpose ${quote(name)}${suggestion(name, names)}. ${known}.`);
    }
  }
  return { classes, wanted };
}

function mapTable(targets: Target[], stored: Rows, file: Rows, options: AddOptions) {
  const { classes, wanted } = corrected(targets, options);
  const draft = new TableDraft(file, new Sampler(file).uniform(ROWS_TO_MAP), { ...options, classes });
  const { columns } = draft.leaves;
  const names = columns.map(({ name }) => name);
  const unknown = [...options.purposes.keys(), ...options.golden.keys()].find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new Problem(422, `There is no column ${quote(unknown)} to map. The columns are ${names.join(", ")}.`);
  }
  const chosen: Mapping = new Map();
  for (const target of new Set(wanted.values())) {
    const own = columns.filter(({ name }) => wanted.get(name) === target);
    const parts = SEVERAL.includes(target.role) ? [own] : own.map((column) => [column]);
    chosen.set(target, { role: target.role, parts });
  }
  const asked = columns.filter(({ name }) => options.purposes.has(name));
  return { draft, names, mapping: mapFields(targets, withoutColumns(draft.fields, asked), chosen, stored) };
}

/** The purposes as written, with the new table's columns in them, and then those that are new. */
function purposesWith(definition: Definition, mapping: Mapping, fields: DraftField[], table: string): Written[] {
  const purposes = structuredClone(definition.Purposes ?? []) as { purposeColumns: Written[] }[];
  const added: Written[] = [];
  for (const [{ name: purposeName, role, places, maps }, { parts }] of mapping) {
    const own = purposeColumn({ purposeName, role, parts }, table);
    const withOwn = (earlier: unknown = []) => [...(earlier as object[]), ...own.purposeColumnMaps];
    for (const [purpose, at] of places) {
      const column = purposes[purpose]!.purposeColumns[at]!;
      column.purposeColumnMaps = withOwn(column.purposeColumnMaps);
    }
    if (places.length === 0)
      added.push({ purposeName, purposeColumns: [{ ...own, purposeColumnMaps: withOwn(maps) }] });
  }
  for (const field of fields)
    added.push({ purposeName: field.purposeName, purposeColumns: [purposeColumn(field, table)] });
  return [...purposes, ...added];
}

/** A file that has a person's name only whole can meet the others only in that, so it takes the place of the parts. */
function weighedBy(rule: Rule, targets: Target[], mapping: Mapping, fields: DraftField[]): Weighed[] {
  const mapped = [...mapping.keys()];
  const whole = mapped.some(({ role }) => role === "givenName" || role === "surname")
    ? undefined
    : mapped.find(({ role }) => role === "personName");
  const isPart = (name: string) => targets.some((each) => each.name === name && NAME_PARTS.includes(each.role));
  const kept = rule.rulePurpose.flatMap(({ purposeName }) => (whole && isPart(purposeName) ? [] : { purposeName }));
  const hadParts = kept.length < rule.rulePurpose.length && !kept.some((each) => each.purposeName === whole?.name);
  const joining = mapped.filter((target) => target.places.length === 0 || (hadParts && target === whole));
  return [
    ...joining.map(({ name, role }) => ({ purposeName: name, role })),
    ...kept,
    ...fields.map(({ purposeName, role }) => ({ purposeName, role })),
  ];
}

/** What the rules ask for and the file cannot give. */
function describeLack({ Rules, Purposes }: Schema, table: string, weighed: Added["weighed"]): string[] {
  const used = weighed ?? Rules.flatMap(({ active, rulePurpose }) => (active ? rulePurpose : []));
  const lacking = Purposes.filter(
    ({ purposeName, purposeColumns }) =>
      used.some((each) => each.purposeName === purposeName) &&
      !purposeColumns.some(({ purposeColumnMaps }) => purposeColumnMaps.some(({ tableName }) => tableName === table)),
  ).map(({ purposeName }) => purposeName);
  if (lacking.length === 0) return [];
  const advice = weighed
    ? ""
    : " The rules are hand-written and stay as they are, so those that need it may find little.";
  return [`The file has no column for ${lacking.join(", ")}.${advice}`];
}

function describeNew(mapping: Mapping, fields: DraftField[], isLearned: boolean): string[] {
  const own = fields.map(({ purposeName }) => purposeName);
  const shared = [...mapping.keys()].flatMap(({ name, places }) => (places.length === 0 ? name : []));
  if (isLearned) return own.length > 0 ? [`No other system has ${own.join(", ")} yet.`] : [];
  return own.length + shared.length > 0 ? [`No rule uses ${[...shared, ...own].join(", ")} yet.`] : [];
}

/** A table's default system depends on how many tables there are, so each is told the one that it has. */
const tablesWith = (definition: Definition, { Tables }: Schema, { table }: Draft, options: AddOptions): Written[] => [
  ...(definition.Tables as Written[]).map((each, at) => ({ ...each, System: Tables[at]!.System })),
  { tableName: options.name, System: options.system, ...table },
];

/** `stored` is a sample of the schema's records. */
export function addTable(definition: Definition, stored: Rows, file: Rows, options: AddOptions): Added {
  const schema = normaliseSchema(definition);
  const targets = new Targets(compile(schema, options.mapsets), stored, new Sampler(stored).uniform(ROWS_TO_MAP));
  const { draft, names, mapping } = mapTable(targets.all, stored, file, options);
  const settled = [...mapping].map(([{ role }, { parts }]) => ({ role, parts }));
  const table = draft.finish(settled, targets.names);
  const rule = schema.Rules.find((each) => each.active && each.action === SAME_ENTITY && each.scoring === "learned");
  // What no other table has yet is kept ready for the next, but only a learned rule takes it up unasked.
  const fields = table.fields.filter(({ matchClass }) => rule || matchClass);
  const golden = goldenWith(schema, { name: options.name, columns: names }, mapping, options.golden);
  const extended = {
    ...definition,
    Tables: tablesWith(definition, schema, table, options),
    Purposes: purposesWith(definition, mapping, fields, options.name),
    ...(golden.length > 0 && { golden }),
  };
  const weighed = rule && weighedBy(rule, targets.all, mapping, fields);
  const isWeighed = (name: string) => Number(weighed?.some(({ purposeName }) => purposeName === name) ?? 0);
  const uses = [...[...mapping].map(([{ name }, field]) => ({ ...field, purposeName: name })), ...fields];
  return {
    definition: extended,
    notes: [
      ...(mapping.size === 0 ? ["No column is like any of the other systems, so no record will match theirs."] : []),
      ...describeNew(mapping, fields, rule !== undefined),
      ...describeLack(normaliseSchema(extended), options.name, weighed),
      ...table.notes,
    ],
    purposesOf: (column) =>
      uses
        .filter((field) => columnsOf(field).some(({ name }) => name === column))
        .sort((a, b) => a.parts.length - b.parts.length || isWeighed(b.purposeName) - isWeighed(a.purposeName))
        .map(({ purposeName }) => purposeName),
    choices: { purposes: targets.all.map(({ name }) => name), golden: goldenChoices(schema, golden) },
    weighed,
  };
}
