import { groupBy } from "../../group-by.ts";
import { stringifyJson } from "../../sources/json.ts";
import { csvLine, flatten } from "../../sources/write.ts";
import { fromSnapshot } from "../../store/postgres/cursor.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { allEntityRecords, type EntityRecordRow } from "../../store/entities/entities.ts";
import { allLinks, allSharedProfiles, type LinkRow } from "../../store/matching/links.ts";
import { allRecords, type RecordRow, recordsOfProfiles } from "../../store/records/records.ts";
import { summarise } from "./entities.ts";
import { refOf } from "../ids.ts";
import { parseBody, profileOfRow } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { entityIdOf } from "./views.ts";

const ALL = 2 ** 31 - 1;

type Item = Record<string, unknown>;

interface Subject {
  pages(transaction: Transaction, schema: LiveSchema): AsyncIterable<Item[]>;
  /** CSV has these columns first, and then the fields of the item's `data`. */
  columns: string[];
  data?: string;
}

async function* recordPages(transaction: Transaction, schema: LiveSchema) {
  for await (const rows of allRecords(transaction, schema.id)) {
    yield rows.map((row) => ({ ...refOf(row), entityId: entityIdOf(row), record: parseBody(row.body) }));
  }
}

async function* goldenPages(transaction: Transaction, schema: LiveSchema) {
  const itemOf = (rows: EntityRecordRow[]) => {
    const { id, size, golden, provenance } = summarise(schema, rows);
    return { entityId: id, size, golden, provenance, records: rows.map(refOf) };
  };
  let unfinished: EntityRecordRow[] = [];
  for await (const rows of allEntityRecords(transaction, schema.id)) {
    const entities = [...groupBy([...unfinished, ...rows], (row) => row.entity).values()];
    unfinished = entities.pop()!;
    yield entities.map(itemOf);
  }
  if (unfinished.length > 0) yield [itemOf(unfinished)];
}

const linkItem = (a: RecordRow, b: RecordRow, { score, automatic, action, rule }: Omit<LinkRow, "a" | "b">) => ({
  a: refOf(a),
  b: refOf(b),
  score,
  acceptance: automatic ? "Auto-Match" : "Review",
  action,
  rule,
});

async function* linkPages(transaction: Transaction, { id, engine }: LiveSchema) {
  for await (const links of allLinks(transaction, id)) {
    const rows = await recordsOfProfiles(transaction, new Set(links.flatMap(({ a, b }) => [a, b])), 1);
    const lowest = new Map(rows.map((row) => [row.profile, row]));
    yield links.flatMap((link) => {
      const [a, b] = [lowest.get(link.a), lowest.get(link.b)];
      return a && b ? [linkItem(a, b, link)] : [];
    });
  }
  for await (const shared of allSharedProfiles(transaction, id)) {
    const rows = await recordsOfProfiles(
      transaction,
      shared.map(({ profile }) => profile),
      ALL,
    );
    yield [...groupBy(rows, (row) => row.profile).values()].flatMap(([lowest, ...twins]) => {
      const profile = profileOfRow(engine, lowest!);
      return engine
        .outcomes(profile, profile)
        .flatMap(({ score, action, acceptance, order }) =>
          twins.map((twin) =>
            linkItem(lowest!, twin, { score, action, rule: order, automatic: acceptance === "Auto-Match" }),
          ),
        );
    });
  }
}

const REF_COLUMNS = ["_id", "table", "system", "key"];
const SUBJECTS = {
  records: { pages: recordPages, columns: [...REF_COLUMNS, "entityId"], data: "record" },
  golden: { pages: goldenPages, columns: ["entityId", "size"], data: "golden" },
  links: {
    pages: linkPages,
    columns: [
      ...["a", "b"].flatMap((end) => REF_COLUMNS.map((name) => `${end}.${name}`)),
      "score",
      "acceptance",
      "action",
      "rule",
    ],
  },
} satisfies Record<string, Subject>;

export interface ExportRequest {
  what: keyof typeof SUBJECTS;
  format: "ndjson" | "csv";
  raw: boolean;
}

async function* asNdjson(transaction: Transaction, schema: LiveSchema, subject: Subject) {
  for await (const items of subject.pages(transaction, schema))
    yield items.map((item) => `${stringifyJson(item)}\n`).join("");
}

async function* asCsv(transaction: Transaction, schema: LiveSchema, subject: Subject, raw: boolean) {
  const { columns, data } = subject;
  const cellsOf = (value: unknown) => new Map(Object.entries(flatten(value as Item)));
  // Records may hold fields that no table declares, so the header takes a pass of its own.
  const found = new Set<string>();
  if (data) {
    for await (const items of subject.pages(transaction, schema)) {
      for (const item of items) for (const field of cellsOf(item[data]).keys()) found.add(field);
    }
  }
  const declared = schema.engine.schema.Tables.flatMap((table) => table.columns.map(({ colName }) => colName));
  const first = data === "golden" ? (schema.engine.schema.golden ?? []).map(({ field }) => field) : [];
  const fields = new Set([...first, ...declared.filter((name) => found.has(name)), ...found]);
  yield csvLine([...columns, ...[...fields].map((field) => (columns.includes(field) ? `${data}.${field}` : field))], {
    raw,
  });

  for await (const items of subject.pages(transaction, schema)) {
    const lines = items.map((item) => {
      const own = cellsOf(data ? Object.fromEntries(columns.map((name) => [name, item[name]])) : item);
      const values = data ? cellsOf(item[data]) : own;
      return csvLine(
        [...columns.map((name) => own.get(name) ?? ""), ...[...fields].map((field) => values.get(field) ?? "")],
        { raw },
      );
    });
    yield lines.join("");
  }
}

/** Streams one state of a schema's results as text. */
export const exportText = (
  { database }: Core,
  schema: LiveSchema,
  { what, format, raw }: ExportRequest,
): AsyncGenerator<string> =>
  fromSnapshot(database, (transaction) =>
    format === "csv" ? asCsv(transaction, schema, SUBJECTS[what], raw) : asNdjson(transaction, schema, SUBJECTS[what]),
  );
