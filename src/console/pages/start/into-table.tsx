// A file for a table that the schema has: what it would change, and a question where that is much.
import { ArrowRight } from "lucide-react";
import { type ReactNode, useState } from "react";
import { upload } from "../../api/client.ts";
import { useOutline, useSchemaName } from "../../api/queries.ts";
import type { FileResult } from "../../api/types.ts";
import { Button, Field, Select } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted, number } from "../../ui/format.ts";
import { useSettled } from "../../ui/hooks.ts";
import { Card } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";
import { Asking } from "./asking.tsx";
import { Counts } from "./counts.tsx";
import { type Load, Rejections } from "./load.tsx";
import type { Reading } from "./reading.tsx";
import { useFileQuery } from "./use-file-query.ts";

export const TYPING_MS = 500;
/** From so many records, and this share of the stored ones that the file bears on, a person is asked. */
const MANY = { records: 3, share: 0.2 };

const replacesMany = ({ updated, deleted, unchanged }: FileResult): boolean =>
  updated + deleted >= MANY.records && updated + deleted > MANY.share * (updated + deleted + unchanged);

interface IntoTableProps {
  reading: Reading;
  table: string;
  load: Load;
  /** The choice of where the file goes. */
  destination: ReactNode;
  /** Undefined for a caller who may not add one. */
  onNewSystem: (() => void) | undefined;
}

export function IntoTable({ reading, table, load, destination, onNewSystem }: IntoTableProps) {
  const schema = useSchemaName();
  const {
    columns,
    system: ownSystem,
    keyFromContent,
  } = useOutline().data!.tables.find((each) => each.tableName === table)!;
  const [typed, setSystem] = useState("");
  const [holds, setHolds] = useState("changes");
  const [keys, setKeys] = useState("column");
  const [isAsking, setAsking] = useState(false);
  const system = useSettled(typed.trim(), TYPING_MS);
  const route = keys === "column" ? "/index" : "/import";
  const snapshot = holds === "all";
  const options = { ...reading.options, schema, table, system: system || undefined, snapshot };
  const dryRun = { ...options, dryRun: true, maxDelete: snapshot ? 100 : undefined };
  const trial = useFileQuery<FileResult>(route, dryRun, reading.file, reading.preview !== undefined);
  const counts = trial.error ? undefined : trial.answer;
  const isReady = trial.isCurrent && system === typed.trim() && Boolean(counts?.accepted);

  function start({ deleted, held }: FileResult): void {
    // It may delete what was shown, and hardly more.
    const maxDelete = snapshot ? Math.min(100, Math.ceil((100 * deleted) / (held || 1))) : undefined;
    load.start({ schema, send: (onSent) => upload(route, { ...options, maxDelete }, reading.file, onSent) });
  }

  return (
    <>
      <Card title="What the load would do">
        <div className="stack">
          <div className="settings">
            {destination}
            <Field label="System, where a row names none">
              {(id) => (
                <input
                  id={id}
                  value={typed}
                  placeholder={ownSystem}
                  onChange={(event) => setSystem(event.target.value)}
                />
              )}
            </Field>
            <Select
              label="The file holds"
              value={holds}
              choices={[
                ["changes", "New and changed records"],
                ["all", "All records: delete the others"],
              ]}
              onChange={setHolds}
            />
            {!keyFromContent && (
              <Select
                label="Each row’s key"
                value={keys}
                choices={[
                  ["column", `The column ${columns.find(({ primaryKey }) => primaryKey)!.colName}`],
                  ["content", "Made from its content"],
                ]}
                onChange={setKeys}
              />
            )}
          </div>
          {counts && <Counts counts={counts} isStale={!trial.isCurrent} />}
          {counts && (
            <div className="row end">
              <Button
                kind="primary"
                icon={ArrowRight}
                busy={trial.isFetching}
                disabled={!isReady}
                onClick={() => (replacesMany(counts) ? setAsking(true) : start(counts))}
              >
                Load and match
              </Button>
            </div>
          )}
        </div>
      </Card>
      <Asking query={trial} doing="Comparing the file with the stored records" />
      {counts && counts.warnings.length > 0 && <Notice tone="warn">{counts.warnings.join("\n")}</Notice>}
      {counts && <Rejections result={counts} />}
      {isAsking && counts && (
        <Dialog
          title={`${counts.updated === 0 ? "Delete" : counts.deleted === 0 ? "Replace" : "Replace or delete"} ${counted(counts.updated + counts.deleted, "record")}?`}
          onClose={() => setAsking(false)}
          actions={
            <>
              {onNewSystem && <Button onClick={onNewSystem}>Add as a new system</Button>}
              <Button kind="bad" onClick={() => start(counts)}>
                Load anyway
              </Button>
            </>
          }
        >
          {counts.updated > 0 && (
            <p>
              {number(counts.updated)} of the file’s rows have the key of a stored record, and other values. If the file
              comes from another system that happens to use the same keys, add it as a new system, and both are kept.
            </p>
          )}
          {counts.deleted > 0 && (
            <p>
              The file lacks {number(counts.deleted)} of the system’s {counted(counts.held ?? 0, "record")}, which will
              be deleted.
            </p>
          )}
          <p className="muted">The load can be undone.</p>
        </Dialog>
      )}
    </>
  );
}
