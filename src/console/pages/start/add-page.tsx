import { Lock } from "lucide-react";
import { useState } from "react";
import { useMay, useOutline, useSchemaName } from "../../api/queries.ts";
import { Field, Select } from "../../ui/controls.tsx";
import { Card, Page } from "../../ui/layout.tsx";
import { Empty, Failure } from "../../ui/states.tsx";
import { DropZone } from "./drop-zone.tsx";
import { LoadProgress, useLoad } from "./load.tsx";

function AddFile({ schema }: { schema: string }) {
  const { tables } = useOutline().data!;
  const [table, setTable] = useState(tables[0]!.tableName);
  const [system, setSystem] = useState("");
  const [keys, setKeys] = useState("column");
  const load = useLoad();
  if (load.isActive) return <LoadProgress load={load} />;
  const primaryKey = tables.find(({ tableName }) => tableName === table)?.columns.find((column) => column.primaryKey);
  return (
    <>
      <Card>
        <div className="settings">
          <Select
            label="Table"
            value={table}
            choices={tables.map(({ tableName, display }) => [tableName, display])}
            onChange={setTable}
          />
          <Field label="System, where a row names none">
            {(id) => (
              <input
                id={id}
                value={system}
                placeholder="The table’s own"
                onChange={(event) => setSystem(event.target.value)}
              />
            )}
          </Field>
          <Select
            label="Each row’s key"
            value={keys}
            choices={[
              ["column", `The column ${primaryKey?.colName ?? ""}`],
              ["content", "Made from its content"],
            ]}
            onChange={setKeys}
          />
        </div>
      </Card>
      <Failure error={load.error} />
      <DropZone
        onFile={(file) =>
          load.start({
            file,
            schema,
            hasIds: keys === "column",
            options: { table, system: system.trim() || undefined },
          })
        }
      />
    </>
  );
}

export default function AddPage() {
  const schema = useSchemaName();
  return (
    <Page title="Add records" lead={`A row whose key is already in ${schema} replaces that record.`}>
      {useMay("writer") ? (
        <AddFile schema={schema} />
      ) : (
        <Card>
          <Empty icon={Lock} title="Adding records needs a writer’s key" />
        </Card>
      )}
    </Page>
  );
}
