import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import type { MatchedList } from "../../../client/lists.ts";
import { upload } from "../../api/client.ts";
import { useSchemaName } from "../../api/queries.ts";
import { Button, Select } from "../../ui/controls.tsx";
import { Card, Page } from "../../ui/layout.tsx";
import { Failure, Notice, Progress } from "../../ui/states.tsx";
import { DropZone } from "../start/drop-zone.tsx";
import { Results } from "./results.tsx";

interface Asked {
  file: File;
  table?: string;
  map?: string[];
}

function Columns({ list, onChange }: { list: MatchedList; onChange: (map: string[]) => void }) {
  const { columns, choices } = list.mapping;
  const entry = (column: string, target: string) => `${column}=${target}`;
  return (
    <Card>
      <details>
        <summary>{list.note}</summary>
        <p className="muted small">A change looks the list up again, and drops what you have settled.</p>
        <div className="settings">
          {columns.map(({ column, to }) => (
            <Select
              key={column}
              label={column}
              value={to.join("+")}
              choices={[...new Set(["", to.join("+"), ...choices])].map((each) => [each, each || "Leave out"])}
              onChange={(target) =>
                onChange(columns.map((each) => entry(each.column, each.column === column ? target : each.to.join("+"))))
              }
            />
          ))}
        </div>
      </details>
    </Card>
  );
}

function MatchList({ schema }: { schema: string }) {
  const [sent, setSent] = useState(0);
  const lookup = useMutation({
    mutationFn: ({ file, ...query }: Asked) => upload<MatchedList>("/match", { schema, ...query }, file, setSent),
  });
  const { data: list, variables: asked } = lookup;
  return (
    <Page
      title="Match a list"
      lead={list ? asked!.file.name : `Looks up each row of a file in ${schema}. Nothing is stored.`}
      actions={list && <Button onClick={() => lookup.reset()}>Match another list</Button>}
    >
      <Failure error={lookup.error} />
      {lookup.isPending ? (
        <Card>
          <Progress label={sent < 1 ? "Sending the list" : "Looking up its rows"} share={sent < 1 ? sent : undefined} />
        </Card>
      ) : list ? (
        <>
          {list.warnings.map((warning) => (
            <Notice key={warning} tone="warn">
              {warning}
            </Notice>
          ))}
          <Columns
            list={list}
            onChange={(map) => lookup.mutate({ file: asked!.file, table: list.mapping.table, map })}
          />
          <Results list={list} name={asked!.file.name} />
        </>
      ) : (
        <DropZone onFile={(file) => lookup.mutate({ file })} />
      )}
    </Page>
  );
}

export default function MatchPage() {
  const schema = useSchemaName();
  return <MatchList key={schema} schema={schema} />;
}
