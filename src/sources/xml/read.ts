import { Problem } from "../../problem.ts";
import { MAX_ROW_CHARACTERS, rowTooLong } from "../limits.ts";
import { peek } from "../peek.ts";
import type { Reading, ReadRecord, RecordBatch } from "../types.ts";
import { type Attributes, localName, type XmlHandler, XmlParser } from "./parser.ts";
import { findRecordElement, type RecordElement } from "./record-element.ts";
import { recordOf } from "./shape.ts";
import { TreeBuilder } from "./tree.ts";

const HEAD_CHARACTERS = 256 * 1024;

/** Builds one record at a time, and lets everything around the records pass. */
class RecordCollector implements XmlHandler {
  records: ReadRecord[] = [];
  found = 0;
  private readonly tree = new TreeBuilder();
  private readonly skipped = new Set<string>();
  private depth = 0;
  private size = 0;

  constructor(
    private readonly wanted: RecordElement,
    private readonly reading: Reading,
  ) {}

  open(name: string, attributes: Attributes, line: number): void {
    const depth = this.depth++;
    if (!this.tree.building) {
      if (depth !== (this.wanted.depth ?? depth)) return;
      if (localName(name) !== this.wanted.name) return this.noteSkipped(name, line);
      this.size = 0;
    }
    this.tree.open(name, attributes, line);
    this.grow(Object.values(attributes).reduce((size, value) => size + value.length, name.length + 3));
  }

  text(text: string): void {
    if (!this.tree.building) return;
    this.tree.text(text);
    this.grow(text.length);
  }

  close(): void {
    this.depth--;
    const { tree } = this;
    if (!tree.building) return;
    tree.close();
    if (tree.building || !tree.root) return;
    this.found++;
    const record = recordOf(tree.root, this.reading.columns);
    if (Object.keys(record).length > 0) this.records.push({ line: tree.root.line, record });
  }

  private grow(characters: number): void {
    if ((this.size += characters) > MAX_ROW_CHARACTERS) throw rowTooLong(this.tree.root?.line ?? 1);
  }

  /** Where the record's element was guessed, its neighbours of other names might be records too. */
  private noteSkipped(name: string, line: number): void {
    if (this.wanted.depth === undefined || this.skipped.has(name) || this.skipped.size >= 10) return;
    this.skipped.add(name);
    this.reading.warn(
      `line ${line}: <${name}> elements were skipped, since the records are <${this.wanted.name}>; if that is wrong, set the record element`,
    );
  }
}

export async function* readXml(source: AsyncIterable<string>, reading: Reading): AsyncGenerator<RecordBatch> {
  const { head, all: text } = await peek(source, HEAD_CHARACTERS);
  const named = reading.recordElement;
  const collector = new RecordCollector(named ? { name: localName(named) } : findRecordElement(head.join("")), reading);
  const parser = new XmlParser(collector);
  for await (const chunk of text) {
    parser.write(chunk);
    yield { records: collector.records.splice(0), rejected: [] };
  }
  parser.end();
  if (named && collector.found === 0) throw new Problem(400, `the XML has no <${named}> element`);
}
