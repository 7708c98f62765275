import { distance } from "fastest-levenshtein";
import type { Finding } from "./types.ts";

/** An error or a warning whose line is not yet known. */
export interface Fault {
  pointer: string;
  message: string;
}

export class Faults {
  readonly errors: Fault[] = [];
  readonly warnings: Fault[] = [];

  error(pointer: string, message: string): void {
    this.errors.push({ pointer, message });
  }

  warn(pointer: string, message: string): void {
    this.warnings.push({ pointer, message });
  }

  hasErrorWithin(pointer: string): boolean {
    return this.errors.some((error) => `${error.pointer}/`.startsWith(`${pointer}/`));
  }
}

export const formatFault = ({ pointer, message }: Fault): string => (pointer ? `${message} (at ${pointer})` : message);

export const formatFinding = (finding: Finding): string => `${finding.file}:${finding.line}: ${formatFault(finding)}`;

export const childPointer = (pointer: string, step: string | number): string =>
  `${pointer}/${String(step).replaceAll("~", "~0").replaceAll("/", "~1")}`;

export const stepsOf = (pointer: string): string[] =>
  pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));

const LONGEST_QUOTE = 80;

/** A user's value, fit for one line of a message. */
export function quote(value: unknown): string {
  const text = typeof value === "number" ? String(value) : (JSON.stringify(value) ?? "nothing");
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE).toWellFormed()}…` : text;
}

/** Keeps the cost of one suggestion bounded, however many names a schema has. */
const MOST_NAMES_TRIED = 1000;

function nearest(name: string, known: Iterable<string>): string | undefined {
  const typed = name.slice(0, LONGEST_QUOTE).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  let tried = 0;
  for (const candidate of known) {
    if (++tried > MOST_NAMES_TRIED) break;
    const lower = candidate.toLowerCase();
    // Of two that are as near, the one that was only cut short.
    const edits = distance(typed, lower) - (lower.startsWith(typed) ? 0.5 : 0);
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best;
}

/** The end of a message about an unknown name. */
export function suggestion(name: string, known: Iterable<string>): string {
  const best = nearest(name, known);
  return best === undefined ? "" : `; the nearest is ${quote(best)}`;
}
