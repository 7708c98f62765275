import { useMutation } from "@tanstack/react-query";
import { Split } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { decisionsHolding, entityOfRecord, takeOut } from "../../api/decisions.ts";
import { refresh, useMay, useSchemaName } from "../../api/queries.ts";
import type { Entity, RecordView } from "../../api/types.ts";
import { useFields } from "../../records/fields.ts";
import { nameOf, Origin } from "../../records/origin.tsx";
import { entityPage } from "../../ui/addresses.ts";
import { Button } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted } from "../../ui/format.ts";
import { Card, type Heading, Table } from "../../ui/layout.tsx";
import { Failure, Notice } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";

const PAGE = 50;
const ACTION: Heading = { text: "Action", kind: "pinned" };

function TakeOutDialog({ entity, record, onClose }: { entity: Entity; record: RecordView; onClose: () => void }) {
  const [schema, navigate] = [useSchemaName(), useNavigate()];
  const holding = decisionsHolding(entity, record._id).length;
  const { mutate, isPending, error } = useMutation({
    async mutationFn() {
      toast(`${nameOf(record)} is now an entity of its own.`, await takeOut(entity, record._id));
      // The id may have left with the record, and the page stays with the others.
      const rest = await entityOfRecord(entity.records.find(({ _id }) => _id !== record._id)!._id);
      if (rest.id !== entity.id) await navigate(entityPage(schema, rest.id), { replace: true });
    },
    onSettled: refresh,
    onSuccess: onClose,
  });
  return (
    <Dialog
      title="Take this record out?"
      onClose={onClose}
      actions={
        <Button kind="primary" icon={Split} busy={isPending} onClick={() => mutate()}>
          Take it out
        </Button>
      }
    >
      <p>
        <strong>{nameOf(record)}</strong> <Origin of={record} />
      </p>
      <p>
        It is marked as different from the other records, and stays apart until that is withdrawn. Records that were
        joined only through it come apart too.
      </p>
      {holding > 0 && (
        <Notice tone="warn">This withdraws {counted(holding, "earlier decision")} that called it the same.</Notice>
      )}
      <Failure error={error} />
    </Dialog>
  );
}

interface TableProps {
  entity: Entity;
  title: string;
  records: RecordView[];
  onTakeOut: ((record: RecordView) => void) | undefined;
}

function RecordTable({ entity, title, records, onTakeOut }: TableProps) {
  const [most, setMost] = useState(PAGE);
  const shown = records.slice(0, most);
  const { fields, texts } = useFields(shown);
  return (
    <Card
      title={title}
      actions={most < records.length && <Button onClick={() => setMost(most + PAGE)}>Show more</Button>}
      flush
    >
      <Table
        label={title}
        head={["Record", ...fields.map(({ display }) => display), ...(onTakeOut ? [ACTION] : [])]}
        tall
      >
        {shown.map((record, at) => (
          <tr key={record._id}>
            <th scope="row">
              <div className="row">
                <span className="place">{entity.records.indexOf(record) + 1}</span>
                <Origin of={record} />
              </div>
            </th>
            {fields.map(({ name }) => (
              <td key={name} className="clipped" title={texts[at]!.get(name)}>
                {texts[at]!.get(name)}
              </td>
            ))}
            {onTakeOut && (
              <td className="pinned">
                <Button
                  icon={Split}
                  aria-label={`Take out ${record.system} ${record.key}`}
                  onClick={() => onTakeOut(record)}
                >
                  Take out
                </Button>
              </td>
            )}
          </tr>
        ))}
      </Table>
    </Card>
  );
}

/** Each of the schema's tables has columns of its own, and so a card of its own. */
export function Records({ entity }: { entity: Entity }) {
  const [leaving, setLeaving] = useState<RecordView>();
  const mayTakeOut = useMay("reviewer") && entity.size > 1;
  const tables = [...Map.groupBy(entity.records, ({ table }) => table)];
  return (
    <>
      {tables.map(([table, records]) => (
        <RecordTable
          key={table}
          entity={entity}
          title={tables.length > 1 ? `Records in ${table}` : "Records"}
          records={records}
          onTakeOut={mayTakeOut ? setLeaving : undefined}
        />
      ))}
      {leaving && <TakeOutDialog entity={entity} record={leaving} onClose={() => setLeaving(undefined)} />}
    </>
  );
}
