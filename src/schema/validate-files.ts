import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { getSystemErrorMap } from "node:util";
import { messageOf } from "../problem.ts";
import { locate } from "./changes.ts";
import { MAX_FILE_BYTES } from "./document.ts";
import { quote } from "./faults.ts";
import { formatFinding, readMapset, readSchema, readSchemaOrMapset } from "./read.ts";
import type { Finding, Schema } from "./types.ts";

/** What to print about one file. */
export interface FileReport {
  errors: string[];
  warnings: string[];
  /** What the file holds. Absent where it has errors. */
  summary?: string;
}

const count = ({ length }: unknown[], one: string, many = `${one}s`): string =>
  `${length} ${length === 1 ? one : many}`;

const contentsOf = ({ Tables, Purposes, Indexes, Rules, rules }: Schema): string =>
  [
    count(Tables, "table"),
    count(Purposes, "purpose"),
    count(Indexes, "index", "indexes"),
    count(Rules, "rule"),
    count(rules, "dynamic rule"),
  ].join(", ");

const labelled = (label: string, findings: Finding[]): string[] =>
  findings.map((finding) => formatFinding({ ...finding, message: `${label}: ${finding.message}` }));

function unreadable(path: string, error: unknown): FileReport {
  const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
  return { errors: [`${path}: error: ${cause}`], warnings: [] };
}

/** `fileOfSchema` holds the schemas met so far in the same folder. */
async function validateFile(
  file: string,
  read = readSchemaOrMapset,
  fileOfSchema = new Map<string, string>(),
): Promise<FileReport> {
  // One byte past the limit is enough to refuse a file.
  const content = await buffer(createReadStream(file, { end: MAX_FILE_BYTES }));
  const reading = read(content, file);
  let summary = "";
  if ("rules" in reading) {
    summary = `a mapset of ${count(reading.rules, "dynamic rule")}`;
  } else if (reading.schema) {
    const name = reading.schema.SchemaName;
    const other = fileOfSchema.get(name);
    if (other)
      reading.errors.push(locate(content, file, "/SchemaName", `${other} is already the schema ${quote(name)}`));
    else fileOfSchema.set(name, file);
    summary = `the schema ${quote(name)}, with ${contentsOf(reading.schema)}`;
  }
  const report = { errors: labelled("error", reading.errors), warnings: labelled("warning", reading.warnings) };
  return reading.errors.length > 0 ? report : { ...report, summary: `${file}: valid: ${summary}` };
}

async function validateFolder(folder: string): Promise<FileReport[]> {
  const names = (await readdir(folder)).filter((name) => /^[^.].*\.json$|^mapset\.custom$/.test(name)).sort();
  if (names.length === 0) throw new Error("the folder holds no *.json and no mapset.custom");
  const fileOfSchema = new Map<string, string>();
  const reports: FileReport[] = [];
  for (const file of names.map((name) => join(folder, name))) {
    const read = file.endsWith(".json") ? readSchema : readMapset;
    reports.push(await validateFile(file, read, fileOfSchema).catch((error: unknown) => unreadable(file, error)));
  }
  return reports;
}

/** Validates a schema or mapset file, or all those of a folder. */
export async function validatePath(path: string): Promise<FileReport[]> {
  try {
    return (await stat(path)).isDirectory() ? await validateFolder(path) : [await validateFile(path)];
  } catch (error) {
    return [unreadable(path, error)];
  }
}
