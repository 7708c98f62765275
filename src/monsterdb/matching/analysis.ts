// The six forms of `analyze`.
import { isDeepStrictEqual } from "node:util";
import type { Engine, Identity, Profile } from "../../engine/types.ts";
import { notFound } from "../../service/ids.ts";
import { decodeProfile, profileOfRow } from "../../service/matching/profiles.ts";
import { readProfiles } from "../../store/matching/profiles.ts";
import type { RecordRow } from "../../store/records/records.ts";
import type { FuzzyCollection } from "../collections/fuzzy.ts";
import { Reader } from "../collections/reader.ts";
import type { Document } from "../operators/values.ts";
import { folded, sorted } from "../spill.ts";
import { fuzzyIndexNamed } from "./matches.ts";

async function* everyProfile(collection: FuzzyCollection) {
  const { engine } = collection.schema;
  for await (const { row, document } of new Reader(collection.run, collection).find({})) {
    yield { document, profile: engine.standardise(collection.recordOf(document), row as Identity) };
  }
}

function keyReader(engine: Engine, indexName: string): (profile: Profile) => string[] {
  const use = fuzzyIndexNamed(engine, indexName).match ? "match" : "search";
  return (profile) => [
    ...new Set(engine.keys(profile, use).flatMap((each) => (each.indexName === indexName ? each.key : []))),
  ];
}

async function rowOf(collection: FuzzyCollection, _id: string): Promise<RecordRow> {
  const { row } = await collection.placeOne({ _id });
  if (!row) throw notFound("record", _id);
  return row;
}

/** By purpose, then by the purpose's column. */
function standardisedValues({ schema, purposes, parts }: Engine, { values }: Profile) {
  return purposes.map(({ purposeName, columns }) => {
    const { purposeColumns } = schema.Purposes.find((each) => each.purposeName === purposeName)!;
    const valuesOf = (at: number) => values[parts.columns.findIndex((column) => column === columns[at])] ?? [];
    return { purposeName, columns: purposeColumns.map(({ column }, at) => [column, valuesOf(at)] as const) };
  });
}

/** The fullest keys first, and last ALLOTHERS: how many keys only one record has. */
export async function* countKeys(collection: FuzzyCollection, indexName: string): AsyncGenerator<Document> {
  const { run, schema } = collection;
  const keysOf = keyReader(schema.engine, indexName);
  let singletons = 0;
  async function* uses() {
    for await (const { profile } of everyProfile(collection)) yield* keysOf(profile).map((key) => ({ key, state: 1 }));
  }
  async function* shared() {
    for await (const { key, state } of folded(run, uses(), { merge: (a: number, b: number) => a + b })) {
      if (state > 1) yield { _id: key, Count: state };
      else singletons += 1;
    }
  }
  yield* sorted(run, shared(), (a, b) => b.Count - a.Count);
  yield { _id: "ALLOTHERS", Count: singletons };
}

export async function* inspectKey(collection: FuzzyCollection, indexName: string, key: string) {
  const keysOf = keyReader(collection.schema.engine, indexName);
  for await (const { document, profile } of everyProfile(collection)) if (keysOf(profile).includes(key)) yield document;
}

export async function generateKeys(collection: FuzzyCollection, indexName: string, _id: string): Promise<Document[]> {
  const { engine } = collection.schema;
  const keysOf = keyReader(engine, indexName);
  return keysOf(profileOfRow(engine, await rowOf(collection, _id))).map((Key) => ({ _id, Index: indexName, Key }));
}

export async function countPurposes(collection: FuzzyCollection): Promise<Document[]> {
  const { engine } = collection.schema;
  const counts = engine.purposes.map(({ purposeName }) => ({ _id: purposeName, Count: 0, Total: 0 }));
  for await (const { profile } of everyProfile(collection)) {
    for (const [at, { columns }] of standardisedValues(engine, profile).entries()) {
      counts[at]!.Total += 1;
      if (columns.some(([, values]) => values.length > 0)) counts[at]!.Count += 1;
    }
  }
  return counts;
}

export async function standardiseOne(collection: FuzzyCollection, _id: string): Promise<Document[]> {
  const { engine } = collection.schema;
  const purposes = standardisedValues(engine, profileOfRow(engine, await rowOf(collection, _id)));
  const entries = purposes.map(({ purposeName, columns }) => [purposeName, Object.fromEntries(columns)]);
  return [{ _id, Standardized: Object.fromEntries(entries) as Document }];
}

export async function inspectStored(collection: FuzzyCollection, name: string, _id: string): Promise<Document[]> {
  const row = await rowOf(collection, _id);
  const [stored] = await readProfiles(collection.sql, [row.profile]);
  const { values } = profileOfRow(collection.schema.engine, row);
  if (stored && isDeepStrictEqual(decodeProfile(stored.content).values, values)) {
    return [{ Action: "NONE", Cause: "Stored Standardised value was correct, score=100.0" }];
  }
  const Cause = stored ? "Stored Standardised value is out of date" : "Standardised value was not found";
  return [{ Action: `db.${name}.rebuildIndex("STD_1")`, Cause }];
}
