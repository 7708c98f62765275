import { useMutation } from "@tanstack/react-query";
import { Download as DownloadIcon } from "lucide-react";
import { useState } from "react";
import { download } from "../../api/client.ts";
import { useSchemaName } from "../../api/queries.ts";
import { Button, Segments } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Failure } from "../../ui/states.tsx";

const SUBJECTS = [
  ["records", "Records", "Every record as it was sent, with the id of its entity."],
  ["golden", "Golden records", "One row for each entity, with the best value of each column."],
  ["links", "Links", "Every pair that matched or is in doubt, with its score."],
] as const;

function DownloadDialog({ onClose }: { onClose: () => void }) {
  const schema = useSchemaName();
  const [what, setWhat] = useState("records");
  const [format, setFormat] = useState("csv");
  const saving = useMutation({
    mutationFn: () => download("/export", { schema, what, format }, `${schema}-${what}.${format}`),
    onSuccess: onClose,
  });
  return (
    <Dialog
      title="Download the results"
      onClose={onClose}
      actions={
        <Button kind="primary" icon={DownloadIcon} busy={saving.isPending} onClick={() => saving.mutate()}>
          Download
        </Button>
      }
    >
      <div className="options" role="radiogroup" aria-label="What to download">
        {SUBJECTS.map(([value, name, description]) => (
          <label key={value}>
            <input type="radio" name="what" checked={value === what} onChange={() => setWhat(value)} />
            <strong>{name}</strong>
            <span className="muted small">{description}</span>
          </label>
        ))}
      </div>
      <Segments
        label="Format"
        value={format}
        onChange={setFormat}
        choices={[
          ["csv", "CSV"],
          ["ndjson", "NDJSON"],
        ]}
      />
      <Failure error={saving.error} />
    </Dialog>
  );
}

export function Download() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button kind="primary" icon={DownloadIcon} onClick={() => setOpen(true)}>
        Download results
      </Button>
      {isOpen && <DownloadDialog onClose={() => setOpen(false)} />}
    </>
  );
}
