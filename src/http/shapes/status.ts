import { z } from "zod";
import { ROLES } from "../../settings.ts";
import { count, time } from "./common.ts";

export const caller = z.object({ name: z.string().nullable().describe("Null without API_KEYS."), role: z.enum(ROLES) });

export const stats = z
  .object({
    records: count,
    pending: count.describe("0 when all matching and rebuilding is done."),
    links: count,
    entities: count,
    openReviews: count,
  })
  .meta({ id: "Stats" });

export const crowdedKey = z.object({ indexName: z.string(), key: z.string(), records: count, threshold: count });

export const job = z
  .object({
    id: z.string(),
    kind: z.enum(["index", "delete", "rebuild"]),
    status: z.enum(["queued", "running", "done", "failed"]),
    done: count,
    total: count,
    stored: count,
    createdAt: time,
    detail: z.string().optional().describe("Why it failed."),
  })
  .meta({ id: "Job" });

export const finding = z
  .object({ file: z.string(), line: count, pointer: z.string(), message: z.string() })
  .meta({ id: "Finding" });

export const findings = z.object({ errors: z.array(finding), warnings: z.array(finding) });

export const schemaStatus = z
  .object({
    name: z.string(),
    file: z.string().describe("Empty for a schema that no file in schemaDir defines."),
    version: count,
    status: z.enum(["ready", "rebuilding", "invalid"]),
    ...findings.shape,
  })
  .meta({ id: "SchemaStatus" });

export const schemaSource = z.object({
  source: z.string(),
  version: count,
  versions: z.array(z.object({ version: count, author: z.string(), at: time })),
});
