import { localName, XmlParser } from "./parser.ts";
import { dataAttributes, TreeBuilder, type XmlElement } from "./tree.ts";

export const LEI_RECORD = "LEIRecord";
/** In GLEIF's RR-CDF. */
const RELATIONSHIP_RECORD = "RelationshipRecord";

export interface RecordElement {
  name: string;
  /** How many elements enclose it. Unset, any number. */
  depth?: number;
}

const isValue = (element: XmlElement): boolean =>
  element.children.length === 0 && (dataAttributes(element).length === 0 || element.text.trim() !== "");

const sizeOf = (elements: XmlElement[]): number =>
  elements.reduce((size, element) => size + 1 + dataAttributes(element).length + sizeOf(element.children), 0);

/** The children of one name that hold the most, plain values aside. */
function mainGroup(element: XmlElement): XmlElement[] {
  const groups = new Map<string, XmlElement[]>();
  for (const child of element.children.filter((candidate) => !isValue(candidate))) {
    const name = localName(child.name);
    groups.set(name, groups.get(name) ?? []);
    groups.get(name)?.push(child);
  }
  // Something that repeats is likelier to be the records than a large heading is.
  const weighed = [...groups.values()].map((group) => ({ group, weight: sizeOf(group) * Math.min(group.length, 3) }));
  return weighed.sort((a, b) => b.weight - a.weight)[0]?.group ?? [];
}

/** Walks down through wrappers to the element that repeats or, in a file of one record, that holds the values. */
function descend(element: XmlElement, depth: number): Required<RecordElement> & { repeats: boolean } {
  const self = { name: localName(element.name), depth, repeats: false };
  const values = element.children.filter(isValue);
  const group = mainGroup(element);
  const [first] = group;
  if (!first) return self;
  const isRecord = depth > 0 && values.length >= 2 && group.length < 10;
  if (isRecord || values.some(({ name }) => /^id$/i.test(localName(name)) && group.length < 10)) return self;
  if (group.length > 1) return { name: localName(first.name), depth: depth + 1, repeats: true };
  const below = descend(first, depth + 1);
  return below.repeats || values.length === 0 || first.children.length > values.length ? below : self;
}

/** Tells from the start of a document which element holds one record. */
export function findRecordElement(head: string): RecordElement {
  const tree = new TreeBuilder();
  new XmlParser(tree).write(head);
  const { root } = tree;
  if (!root || /^LEI(Data|Records?)$/.test(localName(root.name))) return { name: LEI_RECORD };
  if (localName(root.name) === "RelationshipData" && head.includes(RELATIONSHIP_RECORD))
    return { name: RELATIONSHIP_RECORD };
  const found = descend(root, 0);
  return found.name === LEI_RECORD ? { name: LEI_RECORD } : found;
}
