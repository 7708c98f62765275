// JSON as people type it, with comments and trailing commas, and the line of every value.
import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { childPointer, type Fault, quote, stepsOf } from "./faults.ts";
import { encodingOf, schemaText } from "./text.ts";
import type { Finding } from "./types.ts";

export const MAX_FILE_BYTES = 16 * 2 ** 20;
const TOO_LARGE = `the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MB`;

/** One slip often causes many more; past this many, the rest is noise. */
const MOST_SYNTAX_ERRORS = 10;

const SYNTAX_CAUSES: Record<string, string> = {
  CommaExpected: "a comma is missing before",
  ColonExpected: "a colon is missing before",
  ValueExpected: "a value is missing before",
  PropertyNameExpected: "a field name in double quotes is missing before",
  CloseBraceExpected: "a closing } is missing before",
  CloseBracketExpected: "a closing ] is missing before",
  EndOfFileExpected: "the JSON has already ended before",
  UnexpectedEndOfComment: "a closing */ is missing in the comment",
  UnexpectedEndOfString: "a closing quote is missing in",
  UnexpectedEndOfNumber: "digits are missing in the number",
  InvalidEscapeCharacter: "a backslash must be doubled in",
  InvalidUnicode: "four hexadecimal digits must follow \\u in",
  InvalidCharacter: "a tab or other control character stands in",
};

function syntaxCause({ error, offset, length }: ParseError, text: string): string {
  const token = text.slice(offset, offset + length);
  const cause = SYNTAX_CAUSES[printParseErrorCode(error)];
  const shown = token === "" ? "the end of the file" : quote(token.replace(/^"|"$/g, ""));
  if (cause) return `${cause} ${shown}`;
  const invisible = /[\p{Z}\p{C}]/u.exec(token)?.[0].codePointAt(0);
  if (invisible === undefined) return `cannot read ${shown}: names and text need straight double quotes`;
  const code = invisible.toString(16).toUpperCase().padStart(4, "0");
  return `the invisible character U+${code} stands outside quotes; delete it`;
}

const nameOf = (property: Node): string => String(property.children?.[0]?.value);

export class JsonDocument {
  /** Undefined where the text cannot be read. */
  readonly value: unknown;
  readonly errors: Finding[] = [];
  readonly warnings: Finding[] = [];
  readonly #file: string;
  readonly #properties = new Map<Node, Map<string, Node>>();
  #text = "";
  #root: Node | undefined;
  #lineStarts: number[] | undefined;

  constructor(content: string | Uint8Array, file: string) {
    this.#file = file;
    if (content.length > MAX_FILE_BYTES) {
      this.errors.push(this.#finding(0, "", TOO_LARGE));
      return;
    }
    this.#text = (typeof content === "string" ? content : schemaText(content)).replace(/^\uFEFF+/, "");
    if (typeof content !== "string" && encodingOf(content) === "windows-1252") {
      const message =
        "the file is not UTF-8, so it was read as Windows-1252; save it as UTF-8 to be sure of its letters";
      this.warnings.push(this.#finding(this.#text.search(/\P{ASCII}/u), "", message));
    }
    try {
      this.value = this.#parse();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      this.errors.push(this.#finding(0, "", "the file is nested too deeply"));
    }
  }

  /** Gives a fault the line of its value or, where that is missing, of the nearest parent. */
  place({ pointer, message }: Fault): Finding {
    let node = this.#root;
    let offset = node?.offset ?? 0;
    for (const step of stepsOf(pointer)) {
      if (!node) break;
      const child = node.type === "array" ? node.children?.[Number(step)] : this.#properties.get(node)?.get(step);
      offset = child?.offset ?? offset;
      node = child?.type === "property" ? child.children?.[1] : child;
    }
    return this.#finding(offset, pointer, message);
  }

  #parse(): unknown {
    const slips: ParseError[] = [];
    this.#root = parseTree(this.#text, slips, { allowTrailingComma: true, allowEmptyContent: true });
    const kinds = slips.map(({ error }) => printParseErrorCode(error));
    for (const [at, slip] of slips.entries()) {
      if (this.errors.length === MOST_SYNTAX_ERRORS) break;
      // The parser skips what it cannot read, and then misses it.
      if (kinds[at - 1] === "InvalidSymbol" && kinds[at] !== "InvalidSymbol") continue;
      const finding = this.#finding(slip.offset, "", syntaxCause(slip, this.#text));
      if (finding.line !== this.errors.at(-1)?.line) this.errors.push(finding);
    }
    // After any slip but a missing comma, the parser's guess at the rest would give false errors.
    if (kinds.some((kind) => kind !== "CommaExpected")) return undefined;
    if (this.#root) return this.#valueOf(this.#root, "");
    this.errors.push(this.#finding(0, "", "the file is empty"));
    return undefined;
  }

  #valueOf(node: Node, pointer: string): unknown {
    const children = node.children ?? [];
    if (node.type === "array") return children.map((item, at) => this.#valueOf(item, `${pointer}/${at}`));
    if (node.type !== "object") return node.value;
    const properties = new Map<string, Node>();
    this.#properties.set(node, properties);
    return Object.fromEntries(
      children.map((property) => {
        const name = nameOf(property);
        const at = childPointer(pointer, name);
        const earlier = properties.get(name);
        if (earlier) {
          const message = `${quote(name)} is given twice; the first is on line ${this.#lineAt(earlier.offset)}`;
          this.errors.push(this.#finding(property.offset, at, message));
        }
        properties.set(name, property);
        const value = property.children?.[1];
        return [name, value && this.#valueOf(value, at)];
      }),
    );
  }

  #finding(offset: number, pointer: string, message: string): Finding {
    return { file: this.#file, line: this.#lineAt(offset), pointer, message };
  }

  #lineAt(offset: number): number {
    const starts = (this.#lineStarts ??= Array.from(this.#text.matchAll(/\r\n?|\n/g), (end) => end.index + 1));
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (starts[middle]! <= offset) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  }
}
