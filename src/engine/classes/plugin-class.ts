// Makes a match class of a user's three functions. All that they give is checked, and each fault names its class.
import { messageOf, Problem } from "../../problem.ts";
import { defineClass } from "./define-class.ts";
import { type ClassEntry, USUAL_ROLES, type UsualRole } from "./types.ts";

/** A user's own match class. Its functions must give the same for the same, and wait for nothing. */
export interface PluginClass {
  /** What a schema's `matchClass` calls it, such as MatchIban. */
  name: string;
  /** What it compares, such as "a bank account". The console offers it under these words. */
  compares?: string;
  /** What such a column usually is to a learned rule. Unset, the column's name and values decide. */
  role?: UsualRole;
  /** The text that is stored, keyed and scored, or undefined for a missing value. */
  standardise(text: string): string | undefined;
  /** Two values are compared only if they have a key in common. */
  keys(value: string): string[];
  /** From 0 to 100. Equal values score 100 without it. */
  score(a: string, b: string): number;
}

const FUNCTIONS = ["standardise", "keys", "score"] as const;
const NAME = /^[A-Z]\w{0,63}$/;
/** Stored values are parted by control characters. */
const CONTROL = /\p{Cc}/gu;
const LONGEST_SHOWN = 60;

const isText = (value: unknown): value is string => typeof value === "string";
const storable = (text: string): string => text.replace(CONTROL, " ").toWellFormed();

/** Texts stand in quotes, which keeps them out of the log. */
function shown(value: unknown): string {
  if (isText(value)) return JSON.stringify(value.length > LONGEST_SHOWN ? `${value.slice(0, LONGEST_SHOWN)}…` : value);
  if (Array.isArray(value)) {
    const odd = value.findIndex((item) => !isText(item));
    return odd < 0 || Array.isArray(value[odd]) ? "a list" : `a list that holds ${shown(value[odd])}`;
  }
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return "then" in value ? "a promise" : "an object";
}

function faultIn({ name, compares = "", role, ...given }: Record<string, unknown>): string | undefined {
  if (!isText(name) || !NAME.test(name)) {
    return `needs a name of letters and digits that starts with a capital, such as MatchIban, and not ${shown(name)}`;
  }
  const lacking = FUNCTIONS.filter((each) => typeof given[each] !== "function");
  if (lacking.length > 0) return `has no function ${lacking.join(", ")}`;
  if (!isText(compares)) return `must say in text what it compares, and not as ${shown(compares)}`;
  if (role === undefined || USUAL_ROLES.some((known) => known === role)) return undefined;
  return `has the role ${shown(role)}, which is none of ${USUAL_ROLES.join(", ")}`;
}

function guarded(given: PluginClass, subject: string): ClassEntry["create"] {
  function checked<Result>(name: (typeof FUNCTIONS)[number], wanted: string, isSound: (result: unknown) => boolean) {
    return (...args: string[]): Result => {
      const failure = (what: string) =>
        new Problem(422, `${subject} failed: ${name}(${args.map(shown).join(", ")}) ${what}.`);
      let result: unknown;
      try {
        result = (given[name] as (...texts: string[]) => unknown)(...args);
      } catch (error) {
        throw failure(`threw ${JSON.stringify(messageOf(error))}`);
      }
      if (isSound(result)) return result as Result;
      // Left alone, a promise that fails would end the process.
      Promise.resolve(result).catch(() => undefined);
      throw failure(`gave ${shown(result)}, and not ${wanted}`);
    };
  }
  const standardise = checked<string | undefined>(
    "standardise",
    "text or undefined",
    (text) => text === undefined || isText(text),
  );
  const keys = checked<string[]>(
    "keys",
    "a list of texts",
    (list) => Array.isArray(list) && Array.from(list).every(isText),
  );
  const score = checked<number>("score", "a number from 0 to 100", (n) => typeof n === "number" && n >= 0 && n <= 100);

  return defineClass<string>({
    standardise: (raw) => (raw.trim() === "" ? undefined : storable(standardise(raw) ?? "") || undefined),
    parse: (text) => text,
    // Always in one order, so that no score depends on which record came first.
    compare: (a, b) => (a < b ? score(a, b) : score(b, a)),
    keyParts: (text) => ({ tokens: [keys(text).map(storable).filter(Boolean)], whole: [] }),
    describe: (text) => [`keys: ${keys(text).join(", ")}`],
    explain: () => ["the plug-in scores them so"],
  });
}

/** The name and entry of the item at a place in a plug-in's list. */
export function entryOf(item: unknown, at: number, origin: string): [string, ClassEntry] {
  // Read by name, since an instance of a class has its functions from its prototype.
  const { name, compares, role, standardise, keys, score } = Object(item) as Record<string, unknown>;
  const subject = `The match class ${isText(name) && NAME.test(name) ? name : `in place ${at + 1}`} of ${origin}`;
  const fault = faultIn({ name, compares, role, standardise, keys, score });
  if (fault) throw new Problem(422, `${subject} ${fault}.`);
  const given = item as PluginClass;
  return [given.name, { compares: given.compares || given.name, role: given.role, create: guarded(given, subject) }];
}
