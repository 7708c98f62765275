// `JSON.parse` looks each short text up in V8's table of all strings, which takes longer than the parsing. The rows of
// one table have the same fields, so their texts can be cut out instead.
import { parseJson } from "./json.ts";

type Row = Record<string, unknown>;

interface Layout {
  names: string[];
  /** What stands before each field's text. */
  leads: string[];
  blank: Row;
}

function layoutOf(row: Row): Layout | undefined {
  const names = Object.keys(row);
  if (names.length === 0 || names.some((name) => typeof row[name] !== "string")) return undefined;
  const leads = names.map((name, at) => `${at === 0 ? "{" : '",'}${JSON.stringify(name)}:"`);
  return { names, leads, blank: { ...row } };
}

function cut(text: string, { names, leads, blank }: Layout): Row | undefined {
  const row = { ...blank };
  let end = 0;
  for (let at = 0; at < names.length; at++) {
    const start = end + leads[at]!.length;
    if (text.slice(end, start) !== leads[at] || (end = text.indexOf('"', start)) < 0) return undefined;
    row[names[at]!] = text.slice(start, end);
  }
  return end === text.length - 2 ? row : undefined;
}

/** Parses objects that `stringifyJson` wrote. It is quick where one has only plain texts, in the fields of the one before. */
export function rowParser(): (text: string) => Row {
  let layout: Layout | undefined;
  return (text) => {
    if (text.includes("\\")) return parseJson(text) as Row;
    let row = layout && cut(text, layout);
    if (!row) layout = layoutOf((row = parseJson(text) as Row));
    return row;
  };
}
