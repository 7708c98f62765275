import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import type { Cell, OutColumn, OutTable } from "./types.ts";

/** A row group is held whole and encoded in one turn of the event loop, so it is kept small. */
const GROUP_CELLS = 250_000;
const GROUP_CHARACTERS = 8_000_000;

const KINDS = {
  text: { element: { type: "BYTE_ARRAY", converted_type: "UTF8" }, valueOf: String },
  integer: { element: { type: "INT64" }, valueOf: BigInt },
  number: { element: { type: "DOUBLE" }, valueOf: Number },
} satisfies Record<string, { element: Partial<SchemaElement>; valueOf: (text: string) => unknown }>;

const kindOf = ({ type }: OutColumn) => KINDS[type ?? "text"];

async function* rowGroups(table: OutTable): AsyncGenerator<Cell[][]> {
  let group: Cell[][] = [];
  let characters = 0;
  for await (const rows of table.pages()) {
    for (const row of rows) {
      for (const cell of row) characters += cell?.length ?? 0;
      if (group.push(row) * table.columns.length < GROUP_CELLS && characters < GROUP_CHARACTERS) continue;
      yield group;
      [group, characters] = [[], 0];
    }
  }
  if (group.length > 0) yield group;
}

export async function* asParquet(table: OutTable, fields: string[]): AsyncGenerator<Uint8Array> {
  const kinds = table.columns.map(kindOf);
  const schema: SchemaElement[] = [
    { name: "root", num_children: fields.length },
    ...fields.map((name, at): SchemaElement => ({ name, repetition_type: "OPTIONAL", ...kinds[at]!.element })),
  ];
  const bytes = new ByteWriter();
  const take = (): Uint8Array => {
    const taken = bytes.getBytes().slice();
    bytes.index = 0;
    return taken;
  };
  const writer = new ParquetWriter({ writer: bytes, schema, statisticsTruncateLength: 64 });
  for await (const rows of rowGroups(table)) {
    const columnData = fields.map((name, at) => ({
      name,
      data: rows.map((row) => (row[at] === null ? null : kinds[at]!.valueOf(row[at]!))),
    }));
    await writer.write({ columnData, rowGroupSize: rows.length });
    yield take();
  }
  await writer.finish();
  yield take();
}
