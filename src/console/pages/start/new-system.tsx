// A file from a system that the schema does not know: how its columns are mapped, for a person to correct.
import { ArrowRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { upload } from "../../api/client.ts";
import { useGet, useOutline, useSchemaName } from "../../api/queries.ts";
import type { AddedSystem, Overview } from "../../api/types.ts";
import { Button, type Choices, Field, Select } from "../../ui/controls.tsx";
import { counted, spaced } from "../../ui/format.ts";
import { useSettled } from "../../ui/hooks.ts";
import { Card } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";
import { Asking } from "./asking.tsx";
import { classChoices, Columns, IdentityColumns, Notes } from "./columns.tsx";
import { Counts } from "./counts.tsx";
import { TYPING_MS } from "./into-table.tsx";
import type { Load } from "./load.tsx";
import { freeName } from "./proposal.tsx";
import type { Reading } from "./reading.tsx";
import { useFileQuery } from "./use-file-query.ts";

type Corrections = Map<string, string>;

const asQuery = (corrections: Corrections): string[] => [...corrections].map((pair) => pair.join("="));

function useSystemNames(schema: string): string[] {
  const stored = useGet<Overview>("/overview", { schema }).data?.systems ?? [];
  return [...useOutline().data!.tables, ...stored].map(({ system }) => system);
}

export function NewSystem({ reading, load, destination }: { reading: Reading; load: Load; destination: ReactNode }) {
  const [schema, { file }] = [useSchemaName(), reading];
  const taken = useSystemNames(schema);
  const [typed, setTyped] = useState<string>();
  const name = typed ?? freeName(file.name.replace(/(\.\w+)?(\.gz)?$/, ""), taken);
  const system = useSettled(name.trim(), TYPING_MS);
  const [identity, setIdentity] = useState<{ id?: string; source?: string }>({});
  const [purposes, setPurposes] = useState<Corrections>(new Map());
  const [golden, setGolden] = useState<Corrections>(new Map());
  const options = { ...reading.options, ...identity, schema, system, map: asQuery(purposes), golden: asQuery(golden) };
  const isFree = system !== "" && !taken.includes(system);
  const proposal = useFileQuery<AddedSystem>(
    "/systems",
    { ...options, dryRun: true },
    file,
    isFree && Boolean(reading.preview),
  );
  const { answer } = proposal;
  const mapping = answer?.mapping;

  const send = async (onSent: (share: number) => void) =>
    (await upload<AddedSystem>("/systems", options, file, onSent)).load!;
  const purposeChoices = (own: string | undefined): Choices => [
    ["none", "Not compared"],
    ...mapping!.choices.purposes.map((each) => [each, spaced(each)] as const),
    ...(own === undefined || mapping!.choices.purposes.includes(own) ? [] : [[own, `New: ${spaced(own)}`] as const]),
    ...classChoices(mapping!.choices.classes).map(([each, text]) => [each, `New: ${text.toLowerCase()}`] as const),
  ];

  return (
    <>
      <Card
        title="The new system"
        note={mapping && `${counted(mapping.rows, "row")}. No stored record is replaced, whatever its key.`}
      >
        <div className="stack">
          <div className="settings">
            {destination}
            <Field label="Name of the system">
              {(id) => (
                <input id={id} value={name} maxLength={100} onChange={(event) => setTyped(event.target.value)} />
              )}
            </Field>
            {mapping && <IdentityColumns proposed={mapping} chosen={identity} onChoose={setIdentity} />}
          </div>
          {taken.includes(system) && (
            <Notice tone="bad">There is already a system called {system}. Choose another name.</Notice>
          )}
          {answer && <Notes notes={answer.notes} hasIds={mapping?.idColumn !== null} isStale={proposal.isFetching} />}
          {answer?.load && <Counts counts={answer.load} />}
          {answer && (
            <div className="row end">
              <Button
                kind="primary"
                icon={ArrowRight}
                busy={proposal.isFetching}
                disabled={!proposal.isCurrent || !isFree || system !== name.trim() || Boolean(answer.load?.updated)}
                onClick={() => load.start({ schema, makes: "system", send })}
              >
                Add the system
              </Button>
            </div>
          )}
          {Boolean(answer?.load?.updated) && (
            <Notice tone="bad">
              The rows name their own systems, and would change stored records. Load them into {answer!.table}.
            </Notice>
          )}
        </div>
      </Card>
      <Asking query={proposal} doing="Working out which column is which" />
      {mapping && (
        <Columns
          proposed={mapping}
          head={["Compared with", "Golden field"]}
          controls={({ name: column, ...mapped }) => [
            <Select
              key="purpose"
              bare
              label={`Compare ${column} with`}
              value={purposes.get(column) ?? mapped.purposes[0] ?? "none"}
              choices={purposeChoices(purposes.has(column) ? undefined : mapped.purposes[0])}
              onChange={(chosen) => {
                const isOwn = chosen === mapped.purposes[0] && !purposes.has(column);
                if (!isOwn) setPurposes(new Map(purposes).set(column, chosen));
              }}
            />,
            <Select
              key="golden"
              bare
              label={`Golden field of ${column}`}
              value={golden.get(column) ?? mapped.golden[0] ?? "none"}
              choices={[["none", "Under its own name"], ...mapping.choices.golden.map((each) => [each, each] as const)]}
              onChange={(chosen) => setGolden(new Map(golden).set(column, chosen))}
            />,
          ]}
        />
      )}
    </>
  );
}
