import type { SourceRecord, Verdict } from "../../engine/types.ts";
import type { RecordRow } from "../../store/records/records.ts";
import { publicId, type Ref, refOf } from "../ids.ts";
import { parseBody } from "../matching/profiles.ts";
import type { LiveSchema } from "../schemas/registry.ts";

export interface RecordView extends Ref {
  /** Null until the record is first matched. */
  entityId: string | null;
  label: string;
  record: SourceRecord;
}

export type Match = Verdict & RecordView;

export const entityIdOf = ({ entity }: RecordRow): string | null =>
  entity === null ? null : publicId("entity", entity);

export function viewOf({ engine }: LiveSchema, row: RecordRow): RecordView {
  const record = parseBody(row.body);
  return { ...refOf(row), entityId: entityIdOf(row), label: engine.label(record, row.table), record };
}
