// A part of a large file as it waits in the database: a line of JSON, and then each good row's line number and body.
import type { Origin } from "../../../engine/types.ts";
import type { NewJob } from "../../../store/records/jobs.ts";
import { Packer, type Unstored } from "./packer.ts";

interface Head extends Unstored {
  job: NewJob;
  origin: Origin;
}

export class PartPacker extends Packer<string> {
  readonly #lines: string[] = [];

  constructor(private readonly source: Pick<Head, "job" | "origin">) {
    super();
  }

  add(line: number, body: string): void {
    this.countRow(body);
    this.#lines.push(`${line} ${body}`);
  }

  protected pack(unstored: Unstored): string {
    return [JSON.stringify({ ...this.source, ...unstored }), ...this.#lines.splice(0)].join("\n");
  }
}

export function decodePart(content: string): Head & { rows: { line: number; body: string }[] } {
  const lines = content.split("\n");
  const head = JSON.parse(lines.shift()!) as Head;
  const rows = lines.map((text) => ({ line: Number.parseInt(text), body: text.slice(text.indexOf(" ") + 1) }));
  return { ...head, rows };
}
