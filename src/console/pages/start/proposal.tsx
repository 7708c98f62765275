// A first file, and the schema that the server proposes for it.
import { ArrowRight } from "lucide-react";
import { useState } from "react";
import { call, path, upload } from "../../api/client.ts";
import { useSchemas } from "../../api/queries.ts";
import type { FileResult, Inference } from "../../api/types.ts";
import { Button, Field, Select } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";
import { Asking } from "./asking.tsx";
import { classChoices, Columns, type Identity, IdentityColumns, Notes } from "./columns.tsx";
import type { Load } from "./load.tsx";
import type { Reading } from "./reading.tsx";
import { useFileQuery } from "./use-file-query.ts";

export function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted}_${copy}`;
  return name;
}

const renamed = (source: string, name: string): string =>
  source.replace(/"SchemaName": "[^"]*"/, () => `"SchemaName": ${JSON.stringify(name)}`);

export function Proposal({ reading, load }: { reading: Reading; load: Load }) {
  const { file, options } = reading;
  const [identity, setIdentity] = useState<Identity>({});
  const [corrected, setCorrected] = useState(new Map<string, string>());
  const asked = { ...options, ...identity, class: [...corrected].map((pair) => pair.join(":")) };
  const proposal = useFileQuery<Inference>("/infer", asked, file, Boolean(reading.preview));
  const inference = proposal.answer;
  const [typedName, setName] = useState<string>();
  // A load that failed has left its schema, which the next try may replace.
  const [created, setCreated] = useState<string>();
  const taken = useSchemas().data?.items.flatMap((schema) => (schema.name === created ? [] : schema.name)) ?? [];
  const name = typedName ?? freeName(inference?.name ?? "", taken);
  const schema = name.trim();

  function start({ source }: Inference): void {
    setName(name);
    async function send(onSent: (share: number) => void) {
      const query = { create: schema !== created };
      await call("PUT", path`/schemas/${schema}`, { query, body: renamed(source, schema) });
      setCreated(schema);
      return upload<FileResult>("/index", { ...options, schema }, file, onSent);
    }
    load.start({ schema, makes: "schema", send });
  }

  if (!inference) return <Asking query={proposal} doing="Working out what the columns hold" />;
  const warnings = inference.warnings.filter((warning) => !reading.preview?.warnings.includes(warning));
  return (
    <>
      <Asking query={proposal} doing="" />
      {warnings.length > 0 && <Notice tone="warn">{warnings.join("\n")}</Notice>}
      <Card title="How records will be matched" note={`The file has ${counted(inference.rows, "row")}.`}>
        <div className="stack">
          <Notes notes={inference.notes} hasIds={inference.idColumn !== null} isStale={proposal.isFetching} />
          <div className="settings">
            <Field label="Name of the new schema">
              {(id) => <input id={id} value={name} maxLength={100} onChange={(event) => setName(event.target.value)} />}
            </Field>
            <IdentityColumns proposed={inference} chosen={identity} onChoose={setIdentity} />
          </div>
          {taken.includes(schema) && (
            <Notice tone="bad">
              There is already a schema called {schema}. Choose another name, or add the file from its overview.
            </Notice>
          )}
          <div className="row end">
            <Button
              kind="primary"
              icon={ArrowRight}
              busy={proposal.isFetching}
              disabled={!proposal.isCurrent || schema === "" || taken.includes(schema)}
              onClick={() => start(inference)}
            >
              Load and match
            </Button>
          </div>
        </div>
      </Card>
      <Columns
        proposed={inference}
        head={["Compared as"]}
        controls={({ name: column, matchClass }) => [
          <Select
            key="class"
            bare
            label={`Compare ${column} as`}
            value={corrected.get(column) ?? matchClass ?? "none"}
            choices={[["none", "Not compared"], ...classChoices(inference.classes)]}
            onChange={(chosen) => setCorrected(new Map(corrected).set(column, chosen))}
          />,
        ]}
      />
    </>
  );
}
