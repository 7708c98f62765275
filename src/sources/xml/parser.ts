import { SaxesParser } from "saxes";
import { Problem } from "../../problem.ts";
import { MAX_NESTING, MAX_ROW_CHARACTERS, NESTED_TOO_DEEPLY, rowTooLong } from "../limits.ts";

export type Attributes = Record<string, string>;

export interface XmlHandler {
  open(name: string, attributes: Attributes, line: number): void;
  text(text: string): void;
  close(name: string): void;
}

export const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A streaming XML parser within our limits. It reads no DTD, so it neither fetches nor expands declared entities. */
export class XmlParser {
  private readonly saxes = new SaxesParser();
  private sinceTag = 0;
  private started = false;
  private skippedLines = 0;

  constructor(handler: XmlHandler) {
    const { saxes } = this;
    let depth = 0;
    let tagLine = 1;
    saxes.on("opentagstart", () => (tagLine = this.line - (saxes.column === 0 ? 1 : 0)));
    saxes.on("opentag", ({ name, attributes }) => {
      if (++depth > MAX_NESTING) throw new Problem(422, `line ${tagLine}: the XML is ${NESTED_TOO_DEEPLY}`);
      this.sinceTag = 0;
      handler.open(name, attributes, tagLine);
    });
    saxes.on("closetag", ({ name }) => {
      depth--;
      handler.close(name);
    });
    saxes.on("text", (text) => handler.text(text));
    saxes.on("cdata", (text) => handler.text(text));
    saxes.on("error", ({ message }) => {
      const cause = message.replace(/^\d+:\d+: |\.$/g, "");
      const hint = /entity/.test(cause) ? "; write & as &amp;, and note that declared entities are not expanded" : "";
      throw new Problem(400, `invalid XML at line ${this.line}, column ${saxes.column}: ${cause}${hint}`);
    });
  }

  private get line(): number {
    return this.saxes.line + this.skippedLines;
  }

  write(chunk: string): void {
    let text = chunk;
    if (!this.started) {
      // XML forbids blank lines before its declaration, but pasted files have them.
      text = chunk.trimStart();
      this.skippedLines += chunk.slice(0, chunk.length - text.length).split("\n").length - 1;
      this.started = text !== "";
    }
    if (this.sinceTag > MAX_ROW_CHARACTERS) throw rowTooLong(this.line);
    this.sinceTag += text.length;
    this.saxes.write(text);
  }

  end(): void {
    this.saxes.close();
  }
}
