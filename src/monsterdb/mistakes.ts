import { closest, distance } from "fastest-levenshtein";
import { Problem } from "../problem.ts";

export const invalid = (detail: string): Problem => new Problem(422, detail);

/** One slip is likelier than a name cut short, and that is likelier than several slips. */
function nearestTo(name: string, known: string[]): string | undefined {
  if (known.length === 0) return undefined;
  const nearest = closest(name, known);
  const slips = distance(name, nearest);
  const completed = slips > 1 && name.length > 3 ? known.find((each) => each.startsWith(name)) : undefined;
  return completed ?? (slips <= Math.max(2, name.length / 3) ? nearest : undefined);
}

/** Names what is unknown, and the nearest known name where one is near. */
export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const shown = name.slice(0, 60);
  const byLowerCase = new Map([...known].map((each) => [each.toLowerCase(), each]));
  const nearest = nearestTo(shown.toLowerCase(), [...byLowerCase.keys()]);
  return `unknown ${kind} "${shown}"${nearest === undefined ? "" : `: did you mean "${byLowerCase.get(nearest)}"?`}`;
}

/** Looks a user's word up in a table, where `constructor` must find nothing. */
export function pick<T>(table: Record<string, T>, name: string, kind: string): T {
  if (!Object.hasOwn(table, name)) throw invalid(unknownName(kind, name, Object.keys(table)));
  return table[name]!;
}
