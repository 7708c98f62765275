// Stores a file that has no id column, by giving each row a primary key made from its content.
import { createHash } from "node:crypto";
import type { SourceRecord } from "../engine/types.ts";
import { stringifyJson } from "../io/json.ts";
import { readRecords } from "../io/read.ts";
import { spool } from "../io/spool.ts";
import type { Rejection } from "../io/types.ts";
import { flatten } from "../io/write.ts";
import { type FileRequest, type FileResult, indexFile } from "./index-file.ts";
import { LIMITS } from "./limits.ts";
import type { LiveSchema } from "./registry.ts";
import type { Service } from "./service.ts";

/** Neither the order of rows nor that of columns changes a key. Equal rows stay apart as KEY, KEY#2 and so on. */
function contentKeys(): (record: SourceRecord) => string {
  const copies = new Map<string, number>();
  return (record) => {
    const cells = Object.entries(flatten(record)).flatMap((cell) => (cell[1] === "" ? [] : JSON.stringify(cell)));
    const key = createHash("sha256").update(cells.toSorted().join()).digest("hex").slice(0, 16);
    const copy = (copies.get(key) ?? 0) + 1;
    copies.set(key, copy);
    return copy === 1 ? key : `${key}#${copy}`;
  };
}

export async function importFile(service: Service, schema: LiveSchema, request: FileRequest): Promise<FileResult> {
  const table = schema.engine.parts.tables.of({}, request.origin);
  const { primaryKey } = table;
  const keyOf = contentKeys();
  const [unread, warnings]: [Rejection[], string[]] = [[], []];
  let unreadCount = 0;

  /** Each record keeps its line, so that a refusal names the line of the file that was sent. */
  async function* asNdjson(path: string): AsyncGenerator<Buffer> {
    const columns = [...table.columns.keys()];
    let written = 0;
    for await (const batch of readRecords(path, { ...request.reading, columns, onWarning: (w) => warnings.push(w) })) {
      for (const row of batch.rejected) if (++unreadCount <= LIMITS.rejectionsListed) unread.push(row);
      const lines = batch.records.map(({ line, record }) => {
        const gap = Math.max(0, line - written - 1);
        written += gap + 1;
        const keyed = primaryKey.read(record).length > 0 ? record : { ...record, [primaryKey.colName]: keyOf(record) };
        return `${"\n".repeat(gap)}${stringifyJson(keyed)}\n`;
      });
      yield Buffer.from(lines.join(""));
    }
  }

  const file = await spool(request.bytes, LIMITS.fileBodyBytes);
  try {
    const reading = { format: "ndjson", encoding: "utf-8", name: request.reading.name } as const;
    const result = await indexFile(service, schema, { ...request, bytes: asNdjson(file.path), reading });
    return {
      ...result,
      rejected: [...unread, ...result.rejected].toSorted((a, b) => a.line - b.line).slice(0, LIMITS.rejectionsListed),
      rejectedCount: unreadCount + result.rejectedCount,
      warnings: [...warnings, ...result.warnings],
    };
  } finally {
    await file.remove();
  }
}
