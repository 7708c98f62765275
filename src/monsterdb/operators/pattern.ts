import { RE2JS } from "re2js";
import { messageOf } from "../../problem.ts";
import { compilePattern } from "../../schema/pattern.ts";
import { MAX_PATTERN_LENGTH } from "../limits.ts";
import { invalid } from "../mistakes.ts";

const FLAGS: Record<string, number> = { i: RE2JS.CASE_INSENSITIVE, m: RE2JS.MULTILINE, s: RE2JS.DOTALL, u: 0, g: 0 };

export interface PatternMatch {
  match: string;
  idx: number;
  captures: (string | null)[];
}

/** A user's regular expression. RE2 runs it, in time linear in the text. */
export class Pattern {
  readonly #compiled: RE2JS;

  constructor(
    readonly source: string,
    readonly flags = "",
  ) {
    if (source.length > MAX_PATTERN_LENGTH) throw invalid(`a pattern has at most ${MAX_PATTERN_LENGTH} characters`);
    if (/[^imsug]/.test(flags)) throw invalid(`a pattern's flags are i, m and s, not "${flags}"`);
    const bits = flags.split("").reduce((all, flag) => all | FLAGS[flag]!, 0);
    try {
      this.#compiled = compilePattern(source, bits);
    } catch (error) {
      throw invalid(`/${source}/ is no RE2 pattern (RE2 has no lookaround or backreference): ${messageOf(error)}`);
    }
  }

  /** From a pattern or its source, with the flags that an operator gives beside it. */
  static from(source: unknown, flags: unknown): Pattern {
    if (flags !== undefined && typeof flags !== "string") throw invalid(`a pattern's options are text, such as "i"`);
    if (source instanceof Pattern) return flags ? new Pattern(source.source, source.flags + flags) : source;
    if (typeof source !== "string") throw invalid("a pattern is /…/ or text");
    return new Pattern(source, flags);
  }

  test(value: unknown): boolean {
    return typeof value === "string" && this.#compiled.test(value);
  }

  *matches(text: string): Generator<PatternMatch> {
    const matcher = this.#compiled.matcher(text);
    while (matcher.find()) {
      const captures = Array.from({ length: matcher.groupCount() }, (_, group) => matcher.group(group + 1));
      yield { match: matcher.group()!, idx: matcher.start(), captures };
    }
  }

  /** Text that every match starts with, or "" where that is not plain to see. */
  get prefix(): string {
    if (/[im]/.test(this.flags) || this.source.includes("|")) return "";
    const [, letters = "", next] = /^\^([\p{L}\d _-]*)([*?{\\])?/u.exec(this.source) ?? [];
    return next ? Array.from(letters).slice(0, -1).join("") : letters;
  }

  toJSON(): never {
    throw invalid(`/${this.source}/ is a pattern, and a document cannot hold one`);
  }
}
