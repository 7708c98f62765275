import { useMutation } from "@tanstack/react-query";
import { Pencil, Plus, Undo2 } from "lucide-react";
import { useState } from "react";
import { withdrawOverride } from "../../api/edits.ts";
import { refresh, useMay, useOutline } from "../../api/queries.ts";
import type { Entity, Override, RecordView } from "../../api/types.ts";
import { type FieldName, isWithin, textsOf, useFields } from "../../records/fields.ts";
import { Origin } from "../../records/origin.tsx";
import { Badge, Button } from "../../ui/controls.tsx";
import { time } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Failure } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { OverrideDialog } from "./override.tsx";

const SOURCES_SHOWN = 2;

type Source = Pick<RecordView, "_id" | "system" | "key">;

/** Each value of a field, with the records that gave it. A nested value is chosen with the column that holds it. */
function valuesOf({ origins }: Entity, name: string): { text: string; records: Source[] }[] {
  const [column] = Object.keys(origins)
    .filter((each) => isWithin(name, each))
    .toSorted((a, b) => b.length - a.length);
  return (column === undefined ? [] : origins[column]!).flatMap(({ value, records }) => {
    const text = textsOf({ [column!]: value }).get(name);
    return text === undefined ? [] : { text, records };
  });
}

function Sources({ records }: { records: Source[] }) {
  const [isWhole, setWhole] = useState(false);
  const shown = isWhole ? records : records.slice(0, SOURCES_SHOWN);
  return (
    <div className="sources">
      {shown.map((record) => (
        <Origin key={record._id} of={record} />
      ))}
      {records.length > shown.length && (
        <Button kind="quiet" onClick={() => setWhole(true)}>
          and {records.length - shown.length} more
        </Button>
      )}
    </div>
  );
}

const Corrected = ({ override: { by, at, note } }: { override: Override }) => (
  <div className="value">
    <Badge tone="accent">Corrected</Badge> by {by} <span className="muted small unbroken">{time(at)}</span>
    {note && <div className="muted">“{note}”</div>}
  </div>
);

interface RowsProps {
  entity: Entity;
  field: FieldName;
  text: string | undefined;
  /** Undefined for someone who may not change it. */
  acts: { correct: () => void; withdraw: (override: Override) => void; isBusy: boolean } | undefined;
}

function FieldRows({ entity, field: { name, display }, text, acts }: RowsProps) {
  const override = entity.overrides.find(({ field }) => isWithin(name, field));
  const sourced = override ? [] : valuesOf(entity, name);
  const values = sourced.length > 0 ? sourced : [{ text, records: [] }];
  return (
    <tbody>
      {values.map((value, at) => (
        <tr key={at}>
          {at === 0 && (
            <th scope="row" rowSpan={values.length} className="muted value">
              {display}
            </th>
          )}
          <td className="value">{value.text ?? <span className="missing">empty</span>}</td>
          <td>{override ? <Corrected override={override} /> : <Sources records={value.records} />}</td>
          {at === 0 && acts && (
            <td rowSpan={values.length} className="acts">
              <Button
                kind="quiet"
                icon={Pencil}
                title="Correct"
                aria-label={`Correct ${display}`}
                onClick={acts.correct}
              />
              {override && (
                <Button
                  kind="quiet"
                  icon={Undo2}
                  title="Withdraw the correction"
                  aria-label={`Withdraw the correction of ${display}`}
                  disabled={acts.isBusy}
                  onClick={() => acts.withdraw(override)}
                />
              )}
            </td>
          )}
        </tr>
      ))}
    </tbody>
  );
}

export function Golden({ entity }: { entity: Entity }) {
  const tables = new Set(entity.records.map(({ table }) => table));
  const { fields: filled, texts } = useFields([...tables].map((table) => ({ table, record: entity.golden })));
  const unfilled = (name: string) => !filled.some((field) => isWithin(field.name, name));
  // A value that was corrected to nothing is still listed, so that the correction can be withdrawn.
  const emptied = entity.overrides.flatMap(({ field }) =>
    unfilled(field) ? { name: field, display: field, purposes: [] } : [],
  );
  const empty = useOutline()
    .data!.tables.flatMap(({ tableName, columns, systemColumn }) =>
      tables.has(tableName) ? columns.filter(({ colName, primaryKey }) => !primaryKey && colName !== systemColumn) : [],
    )
    .flatMap(({ colName, display }) => (unfilled(colName) ? { name: colName, display, purposes: [] } : []));

  const mayCorrect = useMay("reviewer");
  const [correcting, setCorrecting] = useState<FieldName[]>();
  const withdrawing = useMutation({
    mutationFn: ({ field }: Override) => withdrawOverride(entity.id, field),
    onSuccess: ({ edit }, { field }) => toast(`Withdrew the correction of ${field}.`, edit),
    onSettled: refresh,
  });
  // A field of a list's items has no one value to correct.
  const isInList = (name: string) =>
    Object.entries(entity.golden).some(([list, value]) => Array.isArray(value) && name.startsWith(`${list}.`));
  const actsOn = (field: FieldName) => ({
    correct: () => setCorrecting([field]),
    withdraw: withdrawing.mutate,
    isBusy: withdrawing.isPending,
  });
  return (
    <Card
      title="Golden record"
      note="The best value of each column, and the system and record that it comes from."
      actions={
        mayCorrect &&
        empty.length > 0 && (
          <Button icon={Plus} onClick={() => setCorrecting(empty)}>
            Add a value…
          </Button>
        )
      }
      flush
    >
      <Failure error={withdrawing.error} />
      <table className="golden" aria-label="Golden record">
        <thead>
          <tr>
            <th scope="col">Column</th>
            <th scope="col">Value</th>
            <th scope="col">Source</th>
            {mayCorrect && (
              <th scope="col" className="acts">
                <span className="unseen">Action</span>
              </th>
            )}
          </tr>
        </thead>
        {[...filled, ...emptied].map((field) => (
          <FieldRows
            key={field.name}
            entity={entity}
            field={field}
            text={texts[0]!.get(field.name)}
            acts={mayCorrect && !isInList(field.name) ? actsOn(field) : undefined}
          />
        ))}
      </table>
      {correcting && <OverrideDialog entity={entity} fields={correcting} onClose={() => setCorrecting(undefined)} />}
    </Card>
  );
}
