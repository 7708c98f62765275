import type { SourceRecord } from "../engine/types.ts";
import type { PreparedRecord } from "./prepare.ts";

/** What a request is warned of: once for each column, however many records show it. */
export class Warnings {
  readonly #messages = new Map<string, string>();

  add(message: string, subject = message): void {
    if (!this.#messages.has(subject)) this.#messages.set(subject, message);
  }

  check({ engine, identity }: PreparedRecord, record: SourceRecord, place: string): void {
    for (const { colName, message } of engine.warnings(record, identity))
      this.add(`${place}: ${message}`, `${identity.table}\0${colName}`);
  }

  list(): string[] {
    return [...this.#messages.values()];
  }
}
