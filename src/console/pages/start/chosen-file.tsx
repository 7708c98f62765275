import type { ReactNode } from "react";
import { Button } from "../../ui/controls.tsx";
import { Page } from "../../ui/layout.tsx";
import { Failure } from "../../ui/states.tsx";
import { type Load, LoadProgress, useLoad } from "./load.tsx";
import { type Reading, ReadingCard, useReading } from "./reading.tsx";

interface ChosenFileProps {
  file: File;
  /** The schema that it is for, unless that is new. */
  schema?: string;
  onCancel: () => void;
  /** What is to become of it. It starts afresh whenever the file is read otherwise. */
  children: (reading: Reading, load: Load) => ReactNode;
}

/** A file's page, from its first rows to the end of its load. */
export function ChosenFile({ file, schema, onCancel, children }: ChosenFileProps) {
  const reading = useReading(file, schema);
  const load = useLoad();
  const isSending = load.isActive && !load.result;
  return (
    <Page
      title={file.name}
      lead={!load.isActive && "Nothing is stored until you load it."}
      actions={!isSending && <Button onClick={onCancel}>Choose another file</Button>}
    >
      {load.isActive && <LoadProgress load={load} />}
      <Failure error={load.error} />
      {/* It keeps a person's corrections while the load runs, in case that fails. */}
      {!load.result && (
        <div className="stack" hidden={isSending}>
          <ReadingCard reading={reading} />
          {reading.preview && children(reading, load)}
        </div>
      )}
    </Page>
  );
}
