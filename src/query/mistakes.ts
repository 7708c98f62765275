import { closest, distance } from "fastest-levenshtein";
import { Problem } from "../problem.ts";

export const invalid = (detail: string): Problem => new Problem(422, detail);

/** Names what is unknown, and the nearest known name where one is near. */
export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const shown = name.slice(0, 60);
  const byLowerCase = new Map([...known].map((each) => [each.toLowerCase(), each]));
  const nearest = byLowerCase.size > 0 ? closest(shown.toLowerCase(), [...byLowerCase.keys()]) : undefined;
  const isNear = nearest !== undefined && distance(shown.toLowerCase(), nearest) <= Math.max(2, shown.length / 3);
  return `unknown ${kind} "${shown}"${isNear ? `: did you mean "${byLowerCase.get(nearest)}"?` : ""}`;
}

/** Looks a user's word up in a table, where `constructor` must find nothing. */
export function pick<T>(table: Record<string, T>, name: string, kind: string): T {
  if (!Object.hasOwn(table, name)) throw invalid(unknownName(kind, name, Object.keys(table)));
  return table[name]!;
}
