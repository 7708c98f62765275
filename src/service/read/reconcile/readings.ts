// A query gives a name as one text, and a schema may keep it in several columns. These are the records that it may mean.
import type { TableReader } from "../../../engine/tables.ts";
import type { Engine, Profile } from "../../../engine/types.ts";
import { Problem } from "../../../problem.ts";
import type { MatchClassName } from "../../../schema/types.ts";
import { unknownProperty } from "./vocabulary.ts";

const NAME_CLASSES: MatchClassName[] = ["MatchPersonName", "MatchCompanyName", "MatchText"];
/** A longer text is a title, and is not cut. */
const MOST_WORDS_TO_CUT = 6;

export interface Wanted {
  name: string;
  /** The values of each column. */
  properties: Map<string, unknown[]>;
}

/** The compared columns that have a `labelPos`; else those of the widest name; else those of the first purpose. */
function nameColumns({ parts }: Engine, table: TableReader): string[] {
  const compared = parts.columns.flatMap(({ matchClass, readers }) => {
    const slots = readers.get(table.name)?.slots;
    return slots ? [{ matchClass, slots }] : [];
  });
  const labelled = [...new Set(compared.flatMap(({ slots }) => slots.flat()))].filter(
    ({ labelPos = 0 }) => labelPos > 0,
  );
  if (labelled.length > 0) return labelled.toSorted((a, b) => a.labelPos! - b.labelPos!).map(({ colName }) => colName);
  const names = compared.filter(({ matchClass }) => NAME_CLASSES.includes(matchClass));
  const [widest = compared[0]] = names.toSorted((a, b) => b.slots.length - a.slots.length);
  return widest?.slots.map(([column]) => column!.colName) ?? [];
}

/** The ways to fill the first and the last of these columns with a text: "Ann Lee" and "Lee, Ann" give the same. */
function spreadsOf(text: string, columns: string[]): [string, string][][] {
  const [first, last] = [columns[0], columns.at(-1)];
  if (text === "" || first === undefined || last === undefined) return [[]];
  const words = text.split(/[\s,]+/).filter(Boolean);
  const spreads: [string, string][][] = [[[first, text]]];
  if (first === last || words.length > MOST_WORDS_TO_CUT) return spreads;
  if (words.length === 1) spreads.push([[last, text]]);
  for (let cut = 1; cut < words.length; cut++) {
    const [head, tail] = [words.slice(0, cut).join(" "), words.slice(cut).join(" ")];
    for (const [one, other] of [[first, last] as const, [last, first] as const]) {
      spreads.push([
        [one, head],
        [other, tail],
      ]);
    }
  }
  return spreads;
}

/** Refuses properties that no one table has. */
export function checkProperties(engine: Engine, { properties }: Wanted): void {
  const ids = [...properties.keys()];
  const { all } = engine.parts.tables;
  const unknown = ids.find((id) => !all.some(({ columns }) => columns.has(id)));
  if (unknown !== undefined) throw unknownProperty(engine, unknown);
  if (all.some(({ columns }) => ids.every((id) => columns.has(id)))) return;
  throw new Problem(422, `The properties ${ids.join(", ")} are of different types. Use those of one.`);
}

export function readingsOf(engine: Engine, { name, properties }: Wanted): Profile[] {
  const ids = [...properties.keys()];
  const tables = engine.parts.tables.all.filter(({ columns }) => ids.every((id) => columns.has(id)));
  const profiles = tables.flatMap((table) => {
    const columns = nameColumns(engine, table);
    // Beside a property that is the first name, the text is the surname.
    const free = columns.filter((column) => !properties.has(column));
    return spreadsOf(name, free.length > 0 ? free : columns.slice(0, 1)).map((spread) => {
      const fields = new Map(properties);
      for (const [column, text] of spread) fields.set(column, [text, ...(fields.get(column) ?? [])]);
      const record = Object.fromEntries(
        [...fields].map(([id, values]) => [id, values.length > 1 ? values : values[0]]),
      );
      return engine.standardise(record, { table: table.name });
    });
  });
  return [...new Map(profiles.map((profile) => [JSON.stringify(profile), profile])).values()];
}
