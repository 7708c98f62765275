import { FileUp } from "lucide-react";
import { useState } from "react";
import { Notice } from "../../ui/states.tsx";

export function DropZone({ onFile }: { onFile: (file: File) => void }) {
  const [isOver, setOver] = useState(false);
  const [refusal, setRefusal] = useState<string>();
  function take(files: FileList | null): void {
    const [file, another] = files ?? [];
    if (another) setRefusal("Drop one file at a time. You can add the others once it is loaded.");
    else if (file?.size === 0) setRefusal(`${file.name} is empty, so there is nothing to load.`);
    else if (file) onFile(file);
  }
  return (
    <>
      <label
        className={isOver ? "drop-zone over" : "drop-zone"}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          event.preventDefault();
          setOver(false);
          take(event.dataTransfer.files);
        }}
      >
        <span className="emblem">
          <FileUp />
        </span>
        <strong>Drop a CSV or Excel file here</strong>
        <span className="muted">
          JSON, NDJSON, XML, Parquet and vCard work too. It goes to this server and nowhere else.
        </span>
        <span className="button primary">Choose a file</span>
        <input className="unseen" type="file" onChange={(event) => take(event.target.files)} />
      </label>
      {refusal && <Notice tone="bad">{refusal}</Notice>}
    </>
  );
}
