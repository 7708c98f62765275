import { goldenRecord } from "../../entities/golden/golden.ts";
import { summarise } from "../../service/read/entities.ts";
import { untilMatched } from "../../service/ingest/jobs.ts";
import { readEntityRecords } from "../../store/entities/entities.ts";
import type { FuzzyCollection } from "../collections/fuzzy.ts";
import { openFuzzy } from "../collections/open.ts";
import { define, nothing } from "../definition.ts";
import { identityOf } from "../matching/clusters.ts";
import { invalid } from "../mistakes.ts";
import { documentOfRecord, isDocument, isList, shown, type Document } from "../operators/values.ts";

const isCluster = (each: Document): each is Document & { Members: Document[] } =>
  isList(each.Members) && each.Members.length > 0 && each.Members.every(isDocument) && "Count" in each;

async function goldenOfCluster(records: FuzzyCollection, _id: unknown, documents: Document[]): Promise<Document> {
  const { engine } = records.schema;
  // A document that is not stored counts as later than any that is.
  const members = (await records.place(documents)).map((placed, ref) => ({
    ...identityOf(engine, placed),
    ref,
    record: placed.record,
    sequence: placed.row?.sequence ?? Number.MAX_SAFE_INTEGER - documents.length + ref,
  }));
  return documentOfRecord(_id ?? null, goldenRecord(engine, members).golden);
}

/** Waits for a record that has not been matched yet. */
async function entityOf(records: FuzzyCollection, each: Document): Promise<number> {
  for (;;) {
    const { row } = await records.placeOne(each);
    if (!row) throw invalid(`coerce needs clusters or stored records, and no record has the _id ${shown(each._id)}`);
    if (row.entity !== null) return row.entity;
    await untilMatched(records.run.service, records.schema, records.run.signal);
    await records.run.pace();
  }
}

export const coerce = define(
  { usage: "coerce()", does: "turns each cluster, or each record's entity, into its golden record", takes: nothing },
  (_, { run, collection }) => ({
    async *pipe(input) {
      const records = await openFuzzy(run, collection, "coerce");
      const given = new Set<number>();
      for await (const each of input) {
        if (isCluster(each)) {
          yield await goldenOfCluster(records, each._id, each.Members);
          continue;
        }
        const entity = await entityOf(records, each);
        const rows = given.has(entity) ? [] : await readEntityRecords(records.sql, [entity]);
        if (rows.length === 0) continue;
        given.add(entity);
        const { id, golden } = summarise(records.schema, rows);
        yield documentOfRecord(id, golden);
      }
    },
  }),
);
