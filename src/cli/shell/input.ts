// Where one statement ends in typed text, and what may complete a word. The server does the real parsing.

const QUOTED =
  /"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|[“”„″](?:\\.|[^“”″"\\\n])*[“”″"]?|[‘’](?:\\.|[^‘’'\\\n])*[‘’']?/;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/;
const PATTERN = /(?<=[:,[(]\s*)\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//;
const NOT_CODE = new RegExp([QUOTED, COMMENT, PATTERN].map(({ source }) => source).join("|"), "g");

/** The same text with its quotes and patterns masked, and its comments blanked. */
const codeOf = (text: string): string =>
  text.replace(NOT_CODE, (part) => (/^\/[/*]/.test(part) ? " " : "_").repeat(part.length));

const depthChange = (code: string): number =>
  (code.match(/[([{]/g)?.length ?? 0) - (code.match(/[)\]}]/g)?.length ?? 0);

/** Gathers lines into statements. One ends at a `;`, or with a line that leaves no bracket, `|` or `.` open. */
export class Statements {
  #lines: string[] = [];
  #depth = 0;
  #inComment = false;
  #last = "";

  get isOpen(): boolean {
    return this.#inComment || this.#depth > 0 || this.#last === "|" || this.#last === ".";
  }

  /** Answers the statements that the line ends with a `;`, and holds the rest. */
  add(line: string): string[] {
    const lead = this.#inComment ? "/*" : this.#last.replace(/[^:,[(]/, "");
    const code = codeOf(lead + line).slice(lead.length);
    // Only an open comment would swallow one more character after a line end.
    this.#inComment = line.includes("/*") || this.#inComment ? codeOf(`${lead}${line}\nx`).endsWith(" ") : false;
    const ended: string[] = [];
    let from = 0;
    for (const [at, part] of code.split(";").entries()) {
      if (at > 0) ended.push(...this.take());
      this.#lines.push(line.slice(from, from + part.length));
      this.#depth += depthChange(part);
      this.#last = part.trim().at(-1) ?? this.#last;
      from += part.length + 1;
    }
    return ended;
  }

  /** What is held, unless it is only space and comments. */
  take(): string[] {
    const held = this.#last === "" ? [] : [this.#lines.join("\n").trim()];
    [this.#lines, this.#depth, this.#last] = [[], 0, ""];
    return held;
  }
}

export interface Vocabulary {
  collections: string[];
  commands: string[];
  stages: string[];
}

const OPENINGS = ["db.", "stream.", "aggregate.", "show ", "use ", "help", "listClassifiers", "exit"];

/** The choices for the word at the end of a line, and that word. */
export function complete(line: string, { collections, commands, stages }: Vocabulary): [string[], string] {
  const word = /[\p{L}\p{N}_$-]*$/u.exec(line.slice(-200))![0];
  const before = codeOf(line.slice(0, line.length - word.length)).trimStart();
  const calls = (names: string[]) => names.map((name) => `${name}(`);
  const choices: [RegExp, string[]][] = [
    [/^$/, OPENINGS],
    [/^show\s+$/, ["collections", "databases"]],
    [/^help\s+$/, [...new Set([...commands, ...stages])]],
    [/^(db|stream|aggregate)\.$/, collections.map((name) => `${name}.`)],
    [/^db\.[^(]+\.$/, calls(commands)],
    [/^(stream|aggregate)\.[^(]+\.$|\|\s*$|\)\.$/, calls(stages)],
    [/aggregate\(\[(.*,)?\s*\{\s*$/, stages.map((name) => `$${name}: `)],
  ];
  const all = choices.find(([place]) => place.test(before))?.[1] ?? [];
  return [all.filter((choice) => choice.startsWith(word)), word];
}
