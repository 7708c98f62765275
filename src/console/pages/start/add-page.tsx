import { Lock } from "lucide-react";
import { useState } from "react";
import { useMay, useOutline, useSchemaName } from "../../api/queries.ts";
import { type Choices, Select } from "../../ui/controls.tsx";
import { Card, Page } from "../../ui/layout.tsx";
import { Empty, Notice } from "../../ui/states.tsx";
import { ChosenFile } from "./chosen-file.tsx";
import { DropZone } from "./drop-zone.tsx";
import { IntoTable } from "./into-table.tsx";
import type { Load } from "./load.tsx";
import { NewSystem } from "./new-system.tsx";
import type { Reading } from "./reading.tsx";
import { RecentLoads } from "./recent-loads.tsx";

/** No table has this name. */
const NEW_SYSTEM = "";

/** A file goes to the table of its shape, and one of another shape is a new system. */
function Destination({ reading, load }: { reading: Reading; load: Load }) {
  const { tables } = useOutline().data!;
  const mayAdd = useMay("admin");
  const fitting = reading.preview!.tables.map(({ table }) => table);
  const [table, setTable] = useState(fitting[0] ?? (mayAdd ? NEW_SYSTEM : tables[0]!.tableName));
  const choices: Choices = [
    ...tables.map(({ tableName, display }) => [tableName, `The table ${display}`] as const),
    ...(mayAdd ? [[NEW_SYSTEM, "A new system"] as const] : []),
  ];
  const destination = <Select label="Load into" value={table} choices={choices} onChange={setTable} />;
  if (table === NEW_SYSTEM) return <NewSystem {...{ reading, load, destination }} />;
  return (
    <>
      {!fitting.includes(table) && (
        <Notice tone="warn">
          The file lacks the key of {table} or most of the columns that it compares, so its rows may match nothing.{" "}
          {mayAdd ? "Load it into a new system to map its columns." : "An admin can add it as a new system."}
        </Notice>
      )}
      <IntoTable
        key={table}
        {...{ reading, table, load, destination }}
        onNewSystem={mayAdd ? () => setTable(NEW_SYSTEM) : undefined}
      />
    </>
  );
}

export default function AddPage() {
  const schema = useSchemaName();
  const [file, setFile] = useState<File>();
  const mayWrite = useMay("writer");
  if (file) {
    return (
      <ChosenFile key={schema} file={file} schema={schema} onCancel={() => setFile(undefined)}>
        {(reading, load) => <Destination reading={reading} load={load} />}
      </ChosenFile>
    );
  }
  return (
    <Page title="Add records" lead={`The next file of a system in ${schema}, or a new system with columns of its own.`}>
      {mayWrite ? (
        <DropZone onFile={setFile} />
      ) : (
        <Card>
          <Empty icon={Lock} title="Adding records needs a writer’s key" />
        </Card>
      )}
      <RecentLoads />
    </Page>
  );
}
