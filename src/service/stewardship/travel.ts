// Decisions out of a server and into one, by system and key.
import {
  contradictsLines,
  type DecisionLine,
  placeDecisions,
  readDecisionFile,
  refuseFaults,
} from "../../sources/decisions.ts";
import type { ReadOptions, Source } from "../../sources/types.ts";
import { allDecisionsByKey, type DecisionRow, identitiesWithKeys } from "../../store/entities/decisions.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import { untilMatched } from "../ingest/jobs.ts";
import { LIMITS } from "../limits.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";
import { type EditRequest, makeEdit } from "./edits.ts";

/** The lines of an export: the decisions in force between records that exist, the oldest first. */
export async function* decisionPages(transaction: Transaction, schema: LiveSchema) {
  for await (const rows of allDecisionsByKey(transaction, schema.id))
    yield rows.map((row) => ({ ...row, at: row.at.toISOString() }));
}

export interface ImportRequest extends EditRequest {
  reading: ReadOptions & { name: string };
  skipUnknown: boolean;
  /** Whether the file may say who decided, and when. */
  keepsAuthors: boolean;
}

function faultOfRemarks({ by, at, note, a, b }: DecisionLine): string | undefined {
  if (at !== "" && !(/^\d{4}-\d\d-\d\d/.test(at) && Number.isFinite(Date.parse(at))))
    return `"${at}" is not a time like 2026-03-31T09:30:00Z.`;
  if (by.length > LIMITS.authorLength || note.length > LIMITS.noteLength)
    return `by may have ${LIMITS.authorLength} characters, and a note ${LIMITS.noteLength}.`;
  return [by, note, a.key, b.key].some((text) => text.includes("\0")) ? "it holds a NUL (U+0000)." : undefined;
}

/** One edit. Any fault is told with its line, and then nothing is stored. */
export async function importDecisions(core: Core, schema: LiveSchema, source: Source, request: ImportRequest) {
  const file = await readDecisionFile(source, request.reading, LIMITS.batchRecords);
  const lines = file.lines.filter((each) => {
    const detail = faultOfRemarks(each);
    if (detail) file.faults.push({ line: each.line, detail });
    return !detail;
  });
  await untilMatched(core, schema, request.signal);
  const keys = new Set(lines.flatMap(({ a, b }) => [a.key, b.key]));
  const { placed, unknown, faults } = placeDecisions(lines, {
    // A key may itself start with the mark that CSV puts before a formula.
    records: await identitiesWithKeys(
      core.database,
      schema.id,
      [...keys].flatMap((key) => [key, `'${key}`]),
    ),
    tables: schema.engine.schema.Tables.map(({ tableName }) => tableName),
    noun: "record",
  });

  let imported = 0;
  const { edit, leaving } = await makeEdit(core, schema, "import", request, async (draft) => {
    const lineOf = new Map<DecisionRow, number>();
    await draft.ledger.read(placed.flatMap(({ a, b }) => [a, b]));
    for (const each of placed) {
      const { line, a, b, by, at, note } = each;
      const opposed = draft.ledger.against(each);
      if (opposed) {
        const stored = opposed.filter((row) => !lineOf.has(row));
        const own = opposed.flatMap((row) => lineOf.get(row) ?? []);
        const lead = own.length > 0 ? contradictsLines(own) : "it contradicts what is stored.";
        faults.push({ line, detail: stored.length > 0 ? (await draft.conflict(stored, `${lead} `)).message : lead });
        continue;
      }
      const isNew = !draft.ledger.between(a, b);
      const author = request.keepsAuthors && { ...(by && { author: by }), ...(at && { decidedAt: new Date(at) }) };
      await draft.decide(each, { ...author, ...(note && { note }) });
      if (!isNew) continue;
      lineOf.set(draft.made.at(-1)!, line);
      draft.named.add(a).add(b);
    }
    refuseFaults(request.reading.name, [...file.faults, ...faults, ...(request.skipUnknown ? [] : unknown)]);
    imported = draft.made.length;
  });
  return { edit: imported > 0 ? edit : null, leaving, imported, unchanged: placed.length - imported, skipped: unknown };
}
