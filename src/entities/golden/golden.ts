import { looseName } from "../../engine/paths.ts";
import type { Engine, SourceRecord } from "../../engine/types.ts";
import { updatedAt } from "../../engine/updated.ts";
import type { GoldenField } from "../../schema/types.ts";
import { ACTIONS, type Offer } from "./actions.ts";
import { offeredTo } from "./fields.ts";
import { GoldenTable } from "./table.ts";
import { childName, isStructure, nestDottedFields } from "./values.ts";
import type { Golden, GoldenMember } from "../types.ts";

const tablesByEngine = new WeakMap<Engine, Map<string, GoldenTable>>();

function tablesOf(engine: Engine): Map<string, GoldenTable> {
  let tables = tablesByEngine.get(engine);
  if (!tables) {
    tables = new Map(engine.schema.Tables.map((table) => [table.tableName, new GoldenTable(engine, table)]));
    tablesByEngine.set(engine, tables);
  }
  return tables;
}

const compare = <Value>(a: Value, b: Value): number => Number(a > b) - Number(a < b);

/** Ties are broken by content, so that the order of the list changes nothing. */
function earliestFirst<Ref>(members: GoldenMember<Ref>[]): GoldenMember<Ref>[] {
  const contents = new Map<GoldenMember<Ref>, string>();
  const content = (member: GoldenMember<Ref>): string => {
    if (!contents.has(member)) contents.set(member, JSON.stringify([member.table, member.system, member.record]));
    return contents.get(member)!;
  };
  return members.toSorted((a, b) => a.sequence - b.sequence || compare(content(a), content(b)));
}

class Merge<Ref> {
  readonly sources = new Map<string, Set<GoldenMember<Ref>>>();

  /** Where several tables declare a column of one name, the first table's action applies. */
  constructor(private readonly tables: GoldenTable[]) {}

  /** Merges structures field by field. */
  fields(parent: string, structures: Offer<GoldenMember<Ref>>[]): SourceRecord {
    const byField = new Map<string, Offer<GoldenMember<Ref>>[]>();
    for (const { member, distrust, updated, value: structure } of structures) {
      for (const [field, value] of Object.entries(structure as SourceRecord)) {
        const offers = byField.get(field);
        if (offers) offers.push({ member, distrust, updated, value });
        else byField.set(field, [{ member, distrust, updated, value }]);
      }
    }
    return Object.fromEntries(
      [...byField].map(([field, offers]) => [field, this.#choose(childName(parent, field), offers)]),
    );
  }

  /** One of the schema's `golden`, which is taken whole from a record. */
  field({ field, action }: GoldenField, offers: Offer<GoldenMember<Ref>>[]): unknown {
    const { value, sources } = ACTIONS[action](offers);
    this.sources.set(field, new Set(sources.map(({ member }) => member)));
    return value;
  }

  #choose(colName: string, offers: Offer<GoldenMember<Ref>>[]): unknown {
    const column = this.tables.find(({ columns }) => columns.has(colName))?.columns.get(colName);
    const action = column?.action ?? "latest";
    if (column?.displayType === "list") for (const offer of offers) offer.value = [offer.value].flat();
    if (action === "latest" && offers.every(({ value }) => isStructure(value))) return this.fields(colName, offers);
    const { value, sources } = ACTIONS[action](offers);
    for (const source of sources) this.#credit(colName, source.value, source.member);
    return value;
  }

  /** Names the member as a source of a column, and of every column within its value. */
  #credit(colName: string, value: unknown, member: GoldenMember<Ref>): void {
    this.sources.set(colName, (this.sources.get(colName) ?? new Set<GoldenMember<Ref>>()).add(member));
    if (Array.isArray(value)) for (const item of value) this.#credit(colName, item, member);
    else if (isStructure(value)) {
      for (const [field, child] of Object.entries(value)) this.#credit(childName(colName, field), child, member);
    }
  }
}

/** A field of the schema's `golden` takes the place of any column of its name. */
function dropHidden(record: SourceRecord, fields: GoldenField[]): void {
  const hidden = fields.map(({ field }) => looseName(field));
  for (const name of Object.keys(record)) if (hidden.includes(looseName(name))) delete record[name];
}

/** The best record of an entity, and the records that each of its values came from. */
export function goldenRecord<Ref>(engine: Engine, members: GoldenMember<Ref>[]): Golden<Ref> {
  const { trustedSystems, golden: fields = [] } = engine.schema;
  const tables = tablesOf(engine);
  const records = earliestFirst(members).map((member) => {
    const table = tables.get(member.table);
    if (!table) throw new Error(`The schema has no table "${member.table}".`);
    const rank = trustedSystems.indexOf(member.system);
    return {
      member,
      value: table.presentFields(member.record),
      distrust: rank === -1 ? trustedSystems.length : rank,
      updated: updatedAt(engine.parts.tables.named(member.table), member.record),
    };
  });
  records.sort((a, b) => compare(a.updated ?? -Infinity, b.updated ?? -Infinity));
  nestDottedFields(records.map(({ value }) => value));
  if (fields.length > 0) for (const { value } of records) dropHidden(value, fields);

  const used = new Set(members.map(({ table }) => table));
  const merge = new Merge<Ref>([...tables].flatMap(([name, table]) => (used.has(name) ? [table] : [])));
  const first = fields.flatMap((field) => {
    const offers = records.flatMap((offer) =>
      offeredTo(field, engine, tables.get(offer.member.table)!, offer.member).map((value) => ({ ...offer, value })),
    );
    return offers.length > 0 ? [[field.field, merge.field(field, offers)] as const] : [];
  });
  const golden = { ...Object.fromEntries(first), ...merge.fields("", records) };
  const provenance = [...merge.sources].map(
    ([colName, sources]) => [colName, Array.from(sources, ({ ref }) => ref)] as const,
  );
  return { golden, provenance: Object.fromEntries(provenance) };
}
