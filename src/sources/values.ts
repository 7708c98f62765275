import { isLosslessNumber } from "lossless-json";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !isLosslessNumber(value);

/** Assigns a field, even one named `__proto__`. */
export function setField<T>(record: Record<string, T>, name: string, value: T): void {
  if (name !== "__proto__") record[name] = value;
  else Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
}

/** V8 makes a slice of 13 characters or more a view that keeps its whole parent alive. This makes a copy. */
export const detach = (text: string): string => (text.length < 13 ? text : ` ${text}`.slice(1));

export const countLineEnds = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

export const isBlank = (text: string): boolean => text.trim() === "";

/** Quotes a user's text in a message, cut to a readable length. */
export const quoted = (text: string): string => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

/** A key without the mark that CSV output puts before what a spreadsheet would run. */
export const keyText = (cell: string): string => cell.trim().replace(/^'(?=[-+=@])/, "");
