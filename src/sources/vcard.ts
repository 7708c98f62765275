// vCard 2.1, 3.0 and 4.0. Each card is one record.
import ICAL from "ical.js";
import iconv from "iconv-lite";
import { messageOf, Problem } from "../problem.ts";
import { MAX_ROW_CHARACTERS, rowTooLong } from "./limits.ts";
import type { RecordBatch } from "./types.ts";
import { isBlank, quoted, setField } from "./values.ts";

/** Its group, which is dropped; its name; its parameters; its value. */
const PROPERTY = /^(?:[\w-]+\.)?([\w-]+)((?:;(?:[^":;]|"[^"]*")*)*):(.*)$/s;
const QUOTED_PRINTABLE = /^[^:]*QUOTED-PRINTABLE/i;
/** Pictures and sounds, which may be large, and what only describes the card's own notation. */
const SKIPPED = /^(?:[\w-]+\.)?(?:PHOTO|LOGO|SOUND|KEY|VERSION|PRODID|LABEL|X-AB[\w-]*)[;:]/i;

/** The fields for the parts of a structured property. */
const PARTS: Record<string, string[]> = {
  n: ["family_name", "given_name", "middle_name", "name_prefix", "name_suffix"],
  org: ["organisation", "department"],
  adr: ["po_box", "extra", "street", "city", "region", "postcode", "country"],
};
const FIELDS: Record<string, string> = {
  fn: "full_name",
  bday: "birthday",
  title: "job_title",
  tel: "phone",
  adr: "address",
};
/** These are lists even with one item, so that all records have one shape. */
const LISTS = ["email", "phone", "url", "address"];

interface Card {
  line: number;
  /** Unfolded. */
  properties: string[];
  size: number;
  isSkipping: boolean;
}

/** Version 2.1, which phones still write, has this encoding. ical.js knows only the later versions. */
function decoded(value: string, parameters: string): string {
  if (!QUOTED_PRINTABLE.test(parameters)) return value;
  const charset = /CHARSET="?([\w-]+)/i.exec(parameters)?.[1] ?? "utf-8";
  if (!iconv.encodingExists(charset)) throw new Error(`the charset ${quoted(charset)} is unknown`);
  const bytes = iconv
    .encode(value, charset)
    .toString("latin1")
    .replace(/=([\dA-F]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return iconv.decode(Buffer.from(bytes, "latin1"), charset).replace(/\r?\n/g, "\\n");
}

/** A property's name, and its value's parts. All are read as text, so that a date stays as it was written. */
function parseProperty(text: string): { name: string; parts: string[] } {
  const [, written, parameters = "", value = ""] = PROPERTY.exec(text) ?? [];
  if (!written) throw new Error(`${quoted(text)} is no property`);
  const name = written.toLowerCase();
  const line = `${Object.hasOwn(PARTS, name) ? "N" : "NOTE"}:${decoded(value, parameters)}`;
  const parsed = (ICAL.parse.property(line, ICAL.design.vcard) as unknown[])[3] as string | (string | string[])[];
  const parts = [parsed].flat().map((part) =>
    [part]
      .flat()
      .join(name === "n" ? " " : ",")
      .replaceAll("\\;", ";")
      .trim(),
  );
  // Apple writes a birthday of unknown year with this one.
  if (name === "bday") return { name, parts: [parts[0]!.replace(/^1604-/, "--")] };
  return { name, parts: name === "tel" ? [parts[0]!.replace(/^tel:/i, "")] : parts };
}

function recordOf({ properties }: Card): Record<string, unknown> {
  const values = new Map<string, unknown[]>();
  const add = (field: string, value: unknown) => {
    if (values.get(field)?.push(value) === undefined) values.set(field, [value]);
  };
  for (const { name, parts } of properties.map(parseProperty)) {
    const field = Object.hasOwn(FIELDS, name) ? FIELDS[name]! : name;
    const names = Object.hasOwn(PARTS, name) ? PARTS[name]! : [field];
    const named = names.flatMap((part, at) => (parts[at] ? [[part, parts[at]] as const] : []));
    if (name !== "adr") for (const [part, text] of named) add(part, text);
    else if (named.length > 0) add(field, Object.fromEntries(named));
  }
  const record: Record<string, unknown> = {};
  for (const [field, all] of values) setField(record, field, all.length > 1 || LISTS.includes(field) ? all : all[0]);
  return record;
}

function addLine(card: Card, text: string): void {
  const last = card.isSkipping ? undefined : card.properties.at(-1);
  if (last?.endsWith("=") && QUOTED_PRINTABLE.test(last))
    card.properties.push(card.properties.pop()!.slice(0, -1) + text);
  else if (/^[ \t]/.test(text) && last !== undefined) card.properties.push(card.properties.pop()! + text.slice(1));
  else if (card.isSkipping && (/^[ \t]/.test(text) || !text.includes(":"))) return;
  else if (!isBlank(text) && !(card.isSkipping = SKIPPED.test(text))) card.properties.push(text.trimStart());
  if (!card.isSkipping && (card.size += text.length) > MAX_ROW_CHARACTERS) throw rowTooLong(card.line);
}

export async function* readVcard(source: AsyncIterable<string>): AsyncGenerator<RecordBatch> {
  let card: Card | undefined;
  let [line, rest] = [0, ""];
  let [hasCards, isAstray] = [false, false];

  function take(text: string, { records, rejected }: RecordBatch): void {
    line++;
    // Files joined end to end keep their byte-order marks.
    const mark = /^\uFEFF?(BEGIN|END):VCARD\s*$/i.exec(text)?.[1]!.toUpperCase();
    if (mark === "BEGIN") {
      if (card) rejected.push({ line: card.line, detail: "the card has no END:VCARD" });
      card = { line, properties: [], size: 0, isSkipping: false };
      [hasCards, isAstray] = [true, false];
    } else if (!card) {
      if (!isBlank(text) && !isAstray) rejected.push({ line, detail: `${quoted(text)} stands outside any card` });
      isAstray ||= !isBlank(text);
    } else if (mark === undefined) addLine(card, text);
    else {
      try {
        records.push({ line: card.line, record: recordOf(card) });
      } catch (error) {
        rejected.push({ line: card.line, detail: `in this card, ${messageOf(error)}` });
      }
      card = undefined;
    }
  }

  const batchOf = (lines: string[]): RecordBatch => {
    const batch: RecordBatch = { records: [], rejected: [] };
    for (const text of lines) take(text, batch);
    return batch;
  };
  for await (const chunk of source) {
    const lines = (rest + chunk).split(/\r\n|\n|\r(?!$)/);
    rest = lines.pop() ?? "";
    yield batchOf(lines);
    if (rest.length > MAX_ROW_CHARACTERS) throw rowTooLong(line + 1);
  }
  const last = batchOf([rest.replace(/\r$/, "")]);
  if (!hasCards) throw new Problem(400, "the file is no vCard: it has no BEGIN:VCARD");
  if (card) last.rejected.push({ line: card.line, detail: "the card has no END:VCARD" });
  yield last;
}
