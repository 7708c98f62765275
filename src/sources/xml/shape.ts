import { detach, setField } from "../values.ts";
import { localName } from "./parser.ts";
import { LEI_RECORD } from "./record-element.ts";
import { dataAttributes, type XmlElement } from "./tree.ts";

/** The elements of LEI-CDF that may repeat. GLEIF's own JSON has them as lists even where there is one. */
const LEI_LISTS = new Set([
  "AdditionalAddressLine",
  "AffectedField",
  "LegalEntityEvent",
  "OtherAddress",
  "OtherEntityName",
  "OtherValidationAuthority",
  "SuccessorEntity",
  "TransliteratedOtherAddress",
  "TransliteratedOtherEntityName",
]);

interface Style {
  isLei: boolean;
  /** The record's own namespace prefix with its colon. Names lose it; other prefixes stay. */
  prefix: string;
}

/** Database dumps write a column as `<field name="city">`. */
function columnName(element: XmlElement): string | undefined {
  const isColumn = /^(field|column|col|cell)$/i.test(localName(element.name)) && dataAttributes(element).length === 1;
  return isColumn ? element.attributes["name"] : undefined;
}

function addChildren(fields: Record<string, unknown>, element: XmlElement, style: Style): void {
  for (const child of element.children) {
    const column = columnName(child);
    const name = column ?? (child.name.startsWith(style.prefix) ? child.name.slice(style.prefix.length) : child.name);
    const value = valueOf(column === undefined ? child : { ...child, attributes: {} }, style);
    const earlier = fields[name];
    if (!Object.hasOwn(fields, name)) setField(fields, name, style.isLei && LEI_LISTS.has(name) ? [value] : value);
    else if (Array.isArray(earlier)) earlier.push(value);
    else setField(fields, name, [earlier, value]);
  }
}

function valueOf(element: XmlElement, style: Style): unknown {
  const attributes = dataAttributes(element);
  const text = detach(element.text.trim());
  if (attributes.length + element.children.length === 0 && !(style.isLei && text)) return style.isLei ? null : text;
  const fields: Record<string, unknown> = {};
  for (const [name, value] of attributes) fields[`@${name}`] = detach(value);
  addChildren(fields, element, style);
  if (text !== "") fields["$"] = text;
  return fields;
}

/**
 * A record's element as an object. In LEI-CDF every text is `{"$": text}` and an empty element is null.
 * In other XML only a text with attributes is,
 * and the record's own attributes are plain fields, unless a child has that name or `columns` asks for `@name`.
 */
export function recordOf(element: XmlElement, columns: string[] = []): Record<string, unknown> {
  const local = localName(element.name);
  const style = { isLei: local === LEI_RECORD, prefix: element.name.slice(0, -local.length) };
  const record: Record<string, unknown> = {};
  for (const [name, value] of dataAttributes(element)) {
    const marked =
      style.isLei || columns.includes(`@${name}`) || element.children.some((child) => localName(child.name) === name);
    setField(record, marked ? `@${name}` : name, detach(value));
  }
  addChildren(record, element, style);
  if (element.text.trim() !== "") record["$"] = detach(element.text.trim());
  return record;
}
