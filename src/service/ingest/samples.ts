import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { applyEdits, modify } from "jsonc-parser";
import { packagePath } from "../../package-path.ts";
import { notFound } from "../ids.ts";
import { indexFile } from "./index-file.ts";
import { untilMatched } from "./jobs.ts";
import { saveSchema } from "../schemas/save.ts";
import type { Service } from "../service.ts";

/** Each has a schema of its own, so that invented records never mix with real ones. */
const SAMPLES = [
  {
    name: "people",
    title: "Customers",
    description: "Invented people from three systems, with nicknames, twins, couples and namesakes.",
    schema: "sample_people",
    schemaFile: "people.json",
    files: ["people.csv"],
  },
  {
    name: "companies",
    title: "Companies",
    description: "An invented supplier list, linked to nested records in the form of the LEI register.",
    schema: "sample_companies",
    schemaFile: "gleif.json",
    files: ["gleif.ndjson", "companies.csv", "gleif-relationships.csv"],
  },
];

export const listSamples = () =>
  SAMPLES.map(({ name, title, description, schema }) => ({ name, title, description, schema }));

/** Stores and matches a shipped sample. Loading it again keeps an edited schema and all decisions. */
export async function loadSample(service: Service, name: string, author: string): Promise<{ schema: string }> {
  const sample = SAMPLES.find((each) => each.name === name);
  if (!sample) throw notFound("sample", name);
  if (!(await service.schemas.find(sample.schema))) {
    const shipped = await readFile(packagePath(`schemas/${sample.schemaFile}`), "utf8");
    const renamed = applyEdits(shipped, modify(shipped, ["SchemaName"], sample.schema, {}));
    await saveSchema(service, sample.schema, renamed, author);
  }
  const schema = await service.schemas.get(sample.schema);
  for (const file of sample.files) {
    const bytes = createReadStream(packagePath(`examples/${file}`));
    await indexFile(service, schema, { bytes, origin: {}, reading: { name: file }, dryRun: false });
  }
  await untilMatched(service, schema);
  return { schema: sample.schema };
}
