import { Split } from "lucide-react";
import { useState } from "react";
import { useNavigate } from "react-router";
import { takeOut } from "../../api/edits.ts";
import { useMay, useSchemaName } from "../../api/queries.ts";
import type { Entity, Outcome, RecordView } from "../../api/types.ts";
import { ActDialog, type Plan } from "../../records/act-dialog.tsx";
import { useFields } from "../../records/fields.ts";
import { inWords, nameOf, Origin } from "../../records/origin.tsx";
import { recordPage } from "../../ui/addresses.ts";
import { Button } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Card, type Heading, Table } from "../../ui/layout.tsx";

const PAGE = 50;
const ACTION: Heading = { text: "Action", kind: "pinned" };

function TakeOutDialog({ entity, record, onClose }: { entity: Entity; record: RecordView; onClose: () => void }) {
  const [schema, navigate] = [useSchemaName(), useNavigate()];
  const staying = ({ leaving }: Outcome) =>
    entity.records.filter(({ _id }) => !leaving.some((each) => each._id === _id));
  const whereItIs = ({ entities: [own] }: Outcome) =>
    own!.size > 1 ? `in another entity, with ${counted(own!.size - 1, "other record")}` : "an entity of its own";
  const plan: Plan = {
    key: record._id,
    act: takeOut(record._id),
    moving: record._id,
    before: (outcome) =>
      `It would be ${whereItIs(outcome)}, and ${counted(staying(outcome).length, "record")} would stay here. ` +
      "It is kept apart from every record of this entity, whatever happens to them.",
    after: (outcome) => {
      const others = outcome.leaving.filter(({ _id }) => _id !== record._id).length;
      return `${inWords(record)} is now ${whereItIs(outcome)}.${others > 0 ? ` ${counted(others, "other record")} left too.` : ""}`;
    },
  };
  // The id may have left with the record, and the page stays with the others.
  const stay = (outcome: Outcome) => {
    const [other] = staying(outcome);
    if (other && outcome.entities[0]!.id === entity.id) void navigate(recordPage(schema, other._id), { replace: true });
  };
  return (
    <ActDialog
      title="Take this record out?"
      verb="Take it out"
      icon={Split}
      plan={plan}
      onDone={stay}
      onClose={onClose}
    >
      <p>
        <strong>{nameOf(record)}</strong> <Origin of={record} />
      </p>
    </ActDialog>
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
