import { useQuery } from "@tanstack/react-query";
import { ArrowRight } from "lucide-react";
import { useState } from "react";
import { call, path, type Query, upload } from "../../api/client.ts";
import { ONCE, useSchemas } from "../../api/queries.ts";
import type { Inference } from "../../api/types.ts";
import { Button, type Choices, Field, Select } from "../../ui/controls.tsx";
import { counted, percent } from "../../ui/format.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Failure, Notice, Progress } from "../../ui/states.tsx";
import { Columns } from "./columns.tsx";
import { LoadProgress, useLoad } from "./load.tsx";

const ENCODINGS: Choices = [
  ["", "As guessed"],
  ["windows-1252", "Western European"],
  ["windows-1250", "Central European"],
  ["windows-1257", "Baltic"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["shift_jis", "Japanese"],
  ["euc-kr", "Korean"],
  ["gb18030", "Simplified Chinese"],
  ["big5", "Traditional Chinese"],
];

interface Chosen {
  id?: string;
  source?: string;
  encoding?: string;
}

function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted}_${copy}`;
  return name;
}

const renamed = (source: string, name: string): string =>
  source.replace(/"SchemaName": "[^"]*"/, () => `"SchemaName": ${JSON.stringify(name)}`);

/** The schema that the server proposes for a file. A correction asks again, and the last proposal stays meanwhile. */
function useInference(file: File, corrections: Query) {
  const [sent, setSent] = useState(0);
  const [latest, setLatest] = useState<Inference>();
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ["infer", corrections],
    queryFn: ({ signal }) => upload<Inference>("/infer", corrections, file, setSent, signal),
    ...ONCE,
  });
  if (data && data !== latest) setLatest(data);
  return { inference: latest, sent, error, isFetching, refetch };
}

export function Proposal({ file, onCancel }: { file: File; onCancel: () => void }) {
  const [chosen, setChosen] = useState<Chosen>({});
  const [corrected, setCorrected] = useState(new Map<string, string>());
  const { inference, sent, error, isFetching, refetch } = useInference(file, {
    ...chosen,
    class: [...corrected].map((pair) => pair.join(":")),
  });
  const [typedName, setName] = useState<string>();
  const [created, setCreated] = useState<string>();
  const taken = useSchemas().data?.items.flatMap((schema) => (schema.name === created ? [] : schema.name)) ?? [];
  const name = typedName ?? freeName(inference?.name ?? "", taken);
  const schema = name.trim();
  const load = useLoad();

  function start({ source, idColumn }: Inference): void {
    setName(name);
    setCreated(schema);
    const prepare = () => call("PUT", path`/schemas/${schema}`, { body: renamed(source, schema) });
    load.start({ file, schema, hasIds: idColumn !== null, options: { encoding: chosen.encoding }, prepare });
  }

  if (load.isActive)
    return (
      <Page title={file.name}>
        <LoadProgress load={load} />
      </Page>
    );
  const columns =
    inference?.columns.flatMap(({ name, filled }) => (filled === null ? [] : [[name, name] as const])) ?? [];
  const isReady = !error && schema !== "" && !taken.includes(schema);
  return (
    <Page
      title={file.name}
      lead={inference && `${counted(inference.rows, "row")}. Nothing is stored until you load them.`}
      actions={
        <>
          <Button onClick={onCancel}>Choose another file</Button>
          {inference && (
            <Button
              kind="primary"
              icon={ArrowRight}
              busy={isFetching}
              disabled={!isReady}
              onClick={() => start(inference)}
            >
              Load and match
            </Button>
          )}
        </>
      }
    >
      <Failure error={error} retry={refetch} />
      <Failure error={load.error} />
      {!inference && isFetching && (
        <Card>
          {sent < 1 ? (
            <Progress label="Sending the file" detail={percent(sent)} share={sent} />
          ) : (
            <Progress label="Working out what the columns hold" />
          )}
        </Card>
      )}
      {inference && (
        <>
          {inference.warnings.length > 0 && <Notice tone="warn">{inference.warnings.join("\n")}</Notice>}
          <Card title="How records will be matched">
            <div className="stack">
              <ul className="notes" aria-busy={isFetching}>
                {inference.notes.map((note, at) => (
                  <li key={at}>{note}</li>
                ))}
                {inference.idColumn === null && (
                  <li>No column identifies the rows, so each gets a key made from its content.</li>
                )}
              </ul>
              <div className="settings">
                <Field label="Name of the new schema">
                  {(id) => (
                    <input id={id} value={name} maxLength={100} onChange={(event) => setName(event.target.value)} />
                  )}
                </Field>
                <Select
                  label="Id column"
                  value={chosen.id ?? inference.idColumn ?? ""}
                  choices={[["", "None"], ...columns]}
                  onChange={(id) => setChosen({ ...chosen, id })}
                />
                <Select
                  label="System column"
                  value={chosen.source ?? inference.sourceColumn ?? ""}
                  choices={[["", "None"], ...columns]}
                  onChange={(source) => setChosen({ ...chosen, source })}
                />
                {(chosen.encoding || inference.warnings.some((warning) => /encoding/i.test(warning))) && (
                  <Select
                    label="Encoding"
                    value={chosen.encoding ?? ""}
                    choices={ENCODINGS}
                    onChange={(encoding) => setChosen({ ...chosen, encoding: encoding || undefined })}
                  />
                )}
              </div>
              {taken.includes(schema) && (
                <Notice tone="bad">
                  There is already a schema called {schema}. Choose another name, or add the file from its overview.
                </Notice>
              )}
            </div>
          </Card>
          <Columns
            inference={inference}
            corrected={corrected}
            onCorrect={(column, matchClass) => setCorrected(new Map(corrected).set(column, matchClass))}
          />
        </>
      )}
    </Page>
  );
}
