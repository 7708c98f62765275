import { z } from "zod";
import { Problem } from "../../problem.ts";
import { addSystem } from "../../service/ingest/add-system.ts";
import { previewFile, stemOf } from "../../service/ingest/file/head.ts";
import { authorOf } from "../access.ts";
import { bytesOf } from "../body.ts";
import { flag, inSchema, text } from "../parameters.ts";
import { route } from "../route.ts";
import { FILES } from "../shapes/common.ts";
import { addedSystem, filePreview } from "../shapes/systems.ts";
import { fileOptions, loadOptions } from "./index.ts";

const repeated = <Item extends z.ZodType>(item: Item) =>
  z.preprocess((given) => [given].flat(), z.array(item)).optional();

const correction = text.regex(/.=[^=]+$/, "must be COLUMN=NAME").transform((given): [string, string | null] => {
  const name = given.slice(given.lastIndexOf("=") + 1);
  return [given.slice(0, -name.length - 1), name === "none" ? null : name];
});

const query = inSchema.extend({
  system: text.optional().describe("Unset, the file's `name` without its ending."),
  id: repeated(text).describe(
    "The column that holds each row's key; empty for none. Of several, the first that the file has. Unset, it is guessed.",
  ),
  source: text.optional().describe("The column that holds each row's system."),
  map: repeated(correction).describe(
    "COLUMN=PURPOSE compares a column with that, COLUMN=CLASS as a purpose of its own, and COLUMN=none not at all.",
  ),
  golden: repeated(correction).describe("COLUMN=FIELD gives a column to that golden field, and COLUMN=none to none."),
  ...loadOptions,
  dryRun: flag.describe("Proposes the mapping, and changes nothing."),
  wait: flag.describe("Answers once all is matched, and with the overlap."),
  ...fileOptions,
});

export const routes = [
  route({
    method: "post",
    paths: ["/systems"],
    summary: "Map a system's file into a schema, or make the schema, and load the file",
    role: "admin",
    query,
    reads: FILES,
    replies: { 200: addedSystem, 202: addedSystem },
    async handle({ service, caller, request, signal, query }) {
      const {
        schema,
        system: given,
        id,
        source,
        map = [],
        golden = [],
        dryRun,
        wait,
        snapshot,
        maxDelete,
        ...options
      } = query;
      const system = (given ?? (request.query.name === undefined ? "" : stemOf(options.name))).trim();
      if (system === "") throw new Problem(422, "Say which system the file is from, with ?system=.");
      const reading = { ...options, contentType: request.get("content-type") };
      const asked = { schema, system, id, source, purposes: map, golden, dryRun, wait, snapshot, maxDelete, reading };
      const body = await addSystem(service, { ...asked, bytes: bytesOf(request), author: authorOf(caller) }, signal);
      return { status: wait || dryRun ? 200 : 202, body };
    },
  }),
  route({
    method: "post",
    paths: ["/file-preview"],
    summary: "Show a file's first rows as they would be read, and store nothing",
    role: "writer",
    query: z.object({
      schema: text.optional().describe("The schema whose tables it is held against."),
      ...fileOptions,
    }),
    reads: FILES,
    replies: { 200: filePreview },
    async handle({ service, request, query: { schema, ...options } }) {
      const live = schema === undefined ? undefined : await service.schemas.get(schema);
      const reading = { ...options, contentType: request.get("content-type") };
      return { body: await previewFile(bytesOf(request), reading, live?.engine) };
    },
  }),
];
