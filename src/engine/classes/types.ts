import type { DynamicRule } from "../../schema/types.ts";

/** How the column that a value came from writes dates and numbers. */
export interface Notation {
  dateOrder?: "dmy" | "mdy";
  decimal?: "." | ",";
}

export interface MatcherOptions {
  /** The dynamic rules of this class, a list for each layer, the earliest layer first. */
  layers: DynamicRule[][];
  gradientType: 0 | 1 | 2 | 3;
}

export interface KeyParts {
  /** Each token's codes, the most telling token first. Two tokens meet where they have a code in common. */
  tokens: string[][];
  /** Keys for the value as a whole, used whatever the widths: joined words, an acronym. */
  whole: string[];
}

/** One match class, set up with its dynamic rules. `Value` is its own parsed form, which callers cache. */
export interface Matcher<Value = unknown> {
  /** The standardised text, before any dynamic rule, or undefined where the value is missing. It is stored and shown. */
  standardise(raw: string, notation: Notation): string | undefined;
  /** Parses standardised text for scoring, applying TR, ER, NR and IR. */
  read(standard: string): Value;
  /** From 0 to 100, symmetric, and 100 for equal text. It leaves NR to `conflict`. */
  compare(a: Value, b: Value): number;
  /** The NR items that a value holds, as text, or "". Values with equal marks conflict with the same values. */
  marks(value: Value): string;
  /** A quick test, where `read` is slow. Text that passes it has no marks; other text may have none either. */
  isUnmarked?(standard: string): boolean;
  /** Whether a rule may make this text equal to another for which this holds, however unlike they are spelt. */
  hasAliases?(standard: string): boolean;
  /** The NR conflict between two values in words, if there is one. */
  conflict(a: Value, b: Value): string | undefined;
  /** What fuzzy keys are made from, after IK, TK and EK. */
  keyParts(standard: string): KeyParts;
  /** The keys of an exact index: the whole value after IK, TK and EK, with no phonetic coding. */
  exactKeys(standard: string): string[];
  /** How a value was read, in plain lines. */
  describe(value: Value): string[];
  /** Why two values scored as they did, in plain lines. */
  explain(a: Value, b: Value): string[];
  /** The setting that would settle how to read this text, where it can be read in two ways or defies the setting. */
  unsettled?(raw: string, notation: Notation): keyof Notation | undefined;
}

export type MatchClass<Value = unknown> = (options: MatcherOptions) => Matcher<Value>;

/** What a column can be taken for, where only its class is known. `learn` says what it believes of each. */
export const USUAL_ROLES = [
  "identifier",
  "personName",
  "companyName",
  "title",
  "birthDate",
  "email",
  "phone",
  "url",
  "address",
  "postcode",
  "point",
  "place",
  "country",
  "date",
  "number",
  "label",
  "text",
] as const;
export type UsualRole = (typeof USUAL_ROLES)[number];

/** A plug-in's module. It is plain data, from which another thread loads the same. */
export interface PluginFile {
  /** As the user wrote it. */
  name: string;
  url: string;
  /** Of the file's content. */
  digest: string;
}

/** A match class as the registry holds it. A built-in class's file has one as its default export. */
export interface ClassEntry {
  /** In words: "a postcode". */
  compares: string;
  role: UsualRole | undefined;
  create: MatchClass;
  plugin?: PluginFile;
}
