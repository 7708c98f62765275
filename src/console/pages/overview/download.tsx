import { useMutation } from "@tanstack/react-query";
import { Download as DownloadIcon } from "lucide-react";
import { useState } from "react";
import { download } from "../../api/client.ts";
import { useSchemaName, useStats } from "../../api/queries.ts";
import { Button, Segments } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Failure, Notice } from "../../ui/states.tsx";

const SUBJECTS = [
  ["records", "Records", "Every record as it was sent, with the id of its entity."],
  ["golden", "Golden records", "One row for each entity, with the best value of each column."],
  ["crosswalk", "Crosswalk", "The system and key of every record, with the id of its entity."],
  ["links", "Links", "Every pair that matched or is in doubt, with its score."],
] as const;

const FORMATS = {
  excel: { name: "CSV for Excel", query: { format: "csv", bom: true } },
  csv: { name: "CSV", query: { format: "csv" } },
  xlsx: { name: "Workbook", query: { format: "xlsx" } },
  parquet: { name: "Parquet", query: { format: "parquet" } },
  ndjson: { name: "NDJSON", query: { format: "ndjson" } },
};

function DownloadDialog({ onClose }: { onClose: () => void }) {
  const schema = useSchemaName();
  const [what, setWhat] = useState("records");
  const [format, setFormat] = useState("excel");
  const { query } = FORMATS[format as keyof typeof FORMATS];
  const pending = useStats(schema).data?.pending ?? 0;
  const saving = useMutation({
    mutationFn: () => download("/export", { schema, what, ...query, wait: true }, `${schema}-${what}.${query.format}`),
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
        choices={Object.entries(FORMATS).map(([value, { name }]) => [value, name])}
      />
      {pending > 0 && <Notice tone="warn">Matching is still under way. The download waits until it is done.</Notice>}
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
