import { type Attributes, localName, type XmlHandler } from "./parser.ts";

export interface XmlElement {
  name: string;
  attributes: Attributes;
  text: string;
  children: XmlElement[];
  line: number;
}

/** Builds elements from a parser's events. */
export class TreeBuilder implements XmlHandler {
  root: XmlElement | undefined;
  private readonly path: XmlElement[] = [];

  get building(): boolean {
    return this.path.length > 0;
  }

  open(name: string, attributes: Attributes, line: number): void {
    const element = { name, attributes, text: "", children: [], line };
    if (this.building) this.path.at(-1)?.children.push(element);
    else this.root = element;
    this.path.push(element);
  }

  text(text: string): void {
    const element = this.path.at(-1);
    if (element) element.text += text;
  }

  close(): void {
    this.path.pop();
  }
}

export const childrenNamed = (element: XmlElement | undefined, name: string): XmlElement[] =>
  element?.children.filter((child) => localName(child.name) === name) ?? [];

/** The attributes that are data, not instructions to a parser. */
export const dataAttributes = ({ attributes }: XmlElement): [string, string][] =>
  Object.entries(attributes).filter(([name]) => !/^(xmlns(:|$)|xsi:)/.test(name));
