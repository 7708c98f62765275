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

export function Records({ entity }: { entity: Entity }) {
  const [most, setMost] = useState(PAGE);
  const [leaving, setLeaving] = useState<RecordView>();
  const records = entity.records.slice(0, most);
  const { fields, texts } = useFields(records);
  const mayTakeOut = useMay("reviewer") && entity.size > 1;
  return (
    <Card
      title="Records"
      actions={most < entity.size && <Button onClick={() => setMost(most + PAGE)}>Show more</Button>}
      flush
    >
      <Table
        label="Records"
        head={["Record", ...fields.map(({ display }) => display), ...(mayTakeOut ? [ACTION] : [])]}
      >
        {records.map((record, at) => (
          <tr key={record._id}>
            <th scope="row">
              <div className="row">
                <span className="place">{at + 1}</span>
                <Origin of={record} />
              </div>
            </th>
            {fields.map(({ name }) => (
              <td key={name} className="clipped" title={texts[at]!.get(name)}>
                {texts[at]!.get(name)}
              </td>
            ))}
            {mayTakeOut && (
              <td className="pinned">
                <Button
                  icon={Split}
                  aria-label={`Take out ${record.system} ${record.key}`}
                  onClick={() => setLeaving(record)}
                >
                  Take out
                </Button>
              </td>
            )}
          </tr>
        ))}
      </Table>
      {leaving && <TakeOutDialog entity={entity} record={leaving} onClose={() => setLeaving(undefined)} />}
    </Card>
  );
}
