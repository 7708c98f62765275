// Reads a list whose columns are its own as records of one of a schema's tables: Supplier as Name, Town as City.
import { freeName } from "../columns/fields.ts";
import { looseName } from "../engine/paths.ts";
import type { TableReader } from "../engine/tables.ts";
import type { Engine, SourceRecord } from "../engine/types.ts";
import { draftSchema } from "../learn/infer/draft.ts";
import { Header, type Meaning } from "../learn/infer/vocabulary.ts";
import { ROLES } from "../learn/roles.ts";
import type { Rows } from "../learn/rows.ts";
import { Sampler } from "../learn/sample.ts";
import { Problem } from "../problem.ts";
import { quote, suggestion } from "../schema/faults.ts";

const ROWS_TO_GUESS = 300;
const NAME_CLASSES = ["MatchPersonName", "MatchCompanyName", "MatchText"];
/** Many unlike things have these classes, so the headers must agree too. */
const VAGUE_CLASSES = ["MatchString", "MatchIdentifier", "MatchNumber", "MatchDate"];
/** A column that says one of these is no stand-in for a column that does not. */
const MARKED: Meaning[] = ["alias", "relative", "lifeEvent", "entryEvent"];
const NAME_PARTS: Meaning[] = ["givenName", "middleName", "surname"];

export interface Mapping {
  table: string;
  /** Each column of the list, and the table's columns that it fills: none, one, or a given name and a surname. */
  columns: { column: string; to: string[] }[];
  /** The table's columns that are compared. */
  choices: string[];
}

export interface MappingOptions {
  table?: string | undefined;
  /** The list's own key, which says nothing about its rows. */
  id?: string | undefined;
  /** Each `COLUMN=TARGET`, `COLUMN=GIVEN+SURNAME`, or `COLUMN=` for none. */
  map?: readonly string[] | undefined;
}

interface Described {
  name: string;
  classes: string[];
  meanings: ReadonlySet<Meaning>;
}

function comparedIn({ schema }: Engine, table: string): Described[] {
  const classes = new Map<string, string[]>();
  for (const { matchClass, purposeColumnMaps } of schema.Purposes.flatMap(({ purposeColumns }) => purposeColumns)) {
    for (const { tableColumn: name } of purposeColumnMaps.filter(({ tableName }) => tableName === table)) {
      classes.set(name, [...(classes.get(name) ?? []), matchClass]);
    }
  }
  return Array.from(classes, ([name, own]) => ({ name, classes: own, meanings: new Header(name).meanings }));
}

/** By their values and headers, as for a file without a schema. */
function describeList(list: Rows): Described[] {
  const idColumn = freeName("record_key", list.columns);
  const { fields } = draftSchema(list, new Sampler(list).uniform(ROWS_TO_GUESS), { name: "list", idColumn });
  return list.columns.map((name) => {
    const roles = fields.filter(({ parts }) => parts.flat().some((part) => part.name === name)).map(({ role }) => role);
    // Most roles are also what a header can mean.
    const meanings = new Set([...new Header(name).meanings, ...(roles as Meaning[])]);
    if (roles.includes("birthDate")) meanings.add("birth");
    return { name, classes: roles.map((role) => ROLES[role].matchClass), meanings };
  });
}

const isName = ({ classes }: Described): boolean => classes.some((each) => NAME_CLASSES.includes(each));
const partOf = ({ meanings }: Described): Meaning | undefined => NAME_PARTS.find((part) => meanings.has(part));

/** How well a column of the list would fill one of the table. 0 is not at all. */
function fitOf(own: Described, target: Described): number {
  if (MARKED.some((meaning) => own.meanings.has(meaning) !== target.meanings.has(meaning))) return 0;
  if (isName(target) && partOf(target) && partOf(own) !== partOf(target)) return 0;
  const shared = [...own.meanings].filter((meaning) => meaning !== "key" && target.meanings.has(meaning)).length;
  const classes = own.classes.filter((each) => target.classes.includes(each));
  if (classes.some((each) => !VAGUE_CLASSES.includes(each))) return 2 + shared;
  if (isName(own) && isName(target)) return (own.meanings.has("name") || target.meanings.has("name")) && shared ? 1 : 0;
  if (classes.length > 0) return shared > 0 ? 2 + shared : 0;
  // In a short list the values may have shown nothing.
  return own.classes.length === 0 ? Math.min(1, shared) : 0;
}

function corrections(list: Rows, table: TableReader, map: readonly string[]): Map<string, string[]> {
  function find(name: string, names: string[], owner: string): string {
    const found = names.find((each) => each === name) ?? names.find((each) => looseName(each) === looseName(name));
    if (found !== undefined) return found;
    throw new Problem(422, `${owner} has no column ${quote(name)}${suggestion(name, names)}.`);
  }
  return new Map(
    map.map((entry) => {
      const at = entry.lastIndexOf("=");
      if (at < 0) throw new Problem(422, `The mapping ${quote(entry)} must be written COLUMN=TARGET.`);
      const [names, written] = [[...table.columns.keys()], entry.slice(at + 1)];
      const targets = names.includes(written) ? [written] : written.split("+").filter(Boolean);
      if (targets.length > 2) throw new Problem(422, `The mapping ${quote(entry)} may have two targets at most.`);
      const to = targets.map((name) => find(name, names, `The table ${quote(table.name)}`));
      return [find(entry.slice(0, at), list.columns, "The list"), to];
    }),
  );
}

function mapTo(engine: Engine, table: TableReader, list: Rows, described: () => Described[], options: MappingOptions) {
  const targets = comparedIn(engine, table.name);
  const chosen = corrections(list, table, options.map ?? []);
  const isFilled = ({ name }: Described) => [...chosen.values()].some((to) => to.includes(name));
  let fit = 0;
  for (const column of list.columns.filter((each) => !chosen.has(each))) {
    const isRead = ({ name }: Described) => `${looseName(name)}.`.startsWith(`${looseName(column)}.`);
    const same = targets.find((target) => isRead(target) && !isFilled(target));
    if (same) chosen.set(column, [looseName(same.name) === looseName(column) ? same.name : column]);
    fit += same ? 4 : 0;
  }
  const isOpen = (column: string) => !chosen.has(column) && column !== options.id;
  const open = list.columns.some(isOpen) ? described().filter(({ name }) => isOpen(name)) : [];
  const pairs = open.flatMap((own) => targets.map((target) => ({ own, target, fit: fitOf(own, target) })));
  const joined = new Set<Described>();
  for (const pair of pairs.filter((each) => each.fit > 0).sort((x, y) => y.fit - x.fit)) {
    const { own, target } = pair;
    const isPart = isName(target) && partOf(own) !== undefined && !partOf(target);
    if (chosen.has(own.name) || (isFilled(target) && !(isPart && joined.has(target)))) continue;
    if (isPart) joined.add(target);
    chosen.set(own.name, [target.name]);
    fit += pair.fit;
  }
  const whole = open.find((own) => !chosen.has(own.name) && !partOf(own) && own.classes.includes("MatchPersonName"));
  const parts = ["givenName", "surname"].flatMap((part) => targets.find((each) => partOf(each) === part) ?? []);
  if (whole && parts.length === 2 && !parts.some(isFilled)) chosen.set(whole.name, [parts[0]!.name, parts[1]!.name]);

  const columns = list.columns.map((column) => ({ column, to: chosen.get(column) ?? [] }));
  return { fit, mapping: { table: table.name, columns, choices: targets.map(({ name }) => name) } };
}

/** Columns go by their names, and failing that by what they hold. Unless it is named, the table is the one that fits best. */
export function mapColumns(engine: Engine, list: Rows, options: MappingOptions): Mapping {
  const { tables } = engine.parts;
  let described: Described[] | undefined;
  const describe = () => (described ??= describeList(list));
  const faults: unknown[] = [];
  const tried = (options.table === undefined ? tables.all : [tables.named(options.table)]).flatMap((table) => {
    try {
      return mapTo(engine, table, list, describe, options);
    } catch (error) {
      // A correction may name a column that only some tables have.
      faults.push(error);
      return [];
    }
  });
  const { mapping } = tried.sort((x, y) => y.fit - x.fit)[0] ?? {};
  if (!mapping) throw faults[0];
  if (list.rowCount === 0 || mapping.columns.some(({ to }) => to.length > 0)) return mapping;
  throw new Problem(
    422,
    `None of the columns ${list.columns.join(", ")} is like one that the table ${quote(mapping.table)} compares: ` +
      `${mapping.choices.join(", ")}. Map one, as in ${quote(`${list.columns[0]}=${mapping.choices[0]}`)}.`,
  );
}

export function describeMapping({ table, columns }: Mapping): string {
  const read = columns.flatMap(({ column, to }) =>
    to.length === 0 ? [] : to[0] === column ? column : `${column} as ${to.join(" + ")}`,
  );
  const unread = columns.filter(({ to }) => to.length === 0).map(({ column }) => column);
  const others = unread.filter((column) => column !== "Table");
  const unless = others.length < unread.length ? " where a row names no other" : "";
  const rest = others.length > 0 ? ` Leaves out ${others.join(", ")}.` : "";
  return `Reads ${read.join(", ")}, for the table ${table}${unless}.${rest}`;
}

/** "Ellis, Morgan" has its surname first. Otherwise it is the last word. */
function givenAndSurname(name: string): string[] {
  const [, surname, given] = /^([^,]+),(.*)$/s.exec(name) ?? [];
  if (surname !== undefined) return [given!.trim(), surname.trim()];
  const words = name.trim().split(/\s+/);
  return [words.slice(0, -1).join(" "), words.at(-1)!];
}

/** Gives each row of the list as a record of the table. Columns that fill one target are joined, a given name first. */
export function recordReader(engine: Engine, list: Rows, { table, columns }: Mapping): (row: number) => SourceRecord {
  const tableNames = engine.parts.tables.all.map(({ name }) => name);
  const ownTable = list.columns.indexOf("Table");
  const rank = (column: string) => NAME_PARTS.findIndex((part) => new Header(column).meanings.has(part));
  const used = columns
    .map(({ column, to }, at) => ({ to, at, rank: rank(column), ids: list.valueIds(at) }))
    .filter(({ to }) => to.length > 0)
    .sort((a, b) => a.rank - b.rank);
  return (row) => {
    const stated = ownTable < 0 ? "" : list.valueText(ownTable, list.valueIds(ownTable)[row]!).trim();
    if (stated !== table && tableNames.includes(stated)) return list.record(row);
    const cells = new Map<string, string>();
    for (const { to, at, ids } of used) {
      const cell = list.valueText(at, ids[row]!);
      for (const [part, text] of (to.length > 1 ? givenAndSurname(cell) : [cell]).entries()) {
        if (text !== "") cells.set(to[part]!, cells.has(to[part]!) ? `${cells.get(to[part]!)} ${text}` : text);
      }
    }
    return Object.fromEntries(cells);
  };
}
