import { useGet, useMay, useSchemaName } from "../../api/queries.ts";
import type { Job, Page } from "../../api/types.ts";
import { Badge } from "../../ui/controls.tsx";
import { number, time } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { countsText } from "./counts.tsx";
import { DownloadRejected, UndoLoad } from "./load-actions.tsx";

const LOADS_SHOWN = 10;

export const hasEnded = ({ status }: Job): boolean => status === "done" || status === "failed";

/** The server calls a file that was sent without a name "the body". */
export const fileOf = ({ file }: Job): string | undefined => (file === "the body" ? "an unnamed file" : file);

export function JobBadge({ job }: { job: Job }) {
  if (job.undoneBy) return <Badge>undone</Badge>;
  if (job.status === "failed") return <Badge tone="bad">{job.interrupted ? "interrupted" : "failed"}</Badge>;
  return <Badge tone={job.status === "done" ? "good" : "accent"}>{job.status}</Badge>;
}

function LoadLine({ job }: { job: Job }) {
  const { id, file, counts, createdAt, detail, stored, total, undoneBy } = job;
  const mayUndo = useMay("writer");
  return (
    <li className="row spread">
      <div>
        <strong>{fileOf(job)}</strong> <JobBadge job={job} />
        <div className="muted small">
          {time(createdAt)}
          {counts && ` · ${countsText({ ...counts, rejectedCount: counts.rejected })}`}
        </div>
        {detail && !undoneBy && (
          <div className="small">
            {number(stored)} of {number(total)} rows were stored. {detail}
          </div>
        )}
      </div>
      <div className="row">
        {Boolean(counts?.rejected) && <DownloadRejected job={id} file={file} />}
        {mayUndo && <UndoLoad job={job} />}
      </div>
    </li>
  );
}

export function RecentLoads() {
  const { data } = useGet<Page<Job>>(
    "/jobs",
    { schema: useSchemaName(), files: true, limit: LOADS_SHOWN },
    { refetchInterval: ({ state }) => (state.data?.items.every(hasEnded) ? 10_000 : 1000) },
  );
  if (!data?.items.length) return null;
  return (
    <Card title="Recent loads">
      <ul className="stack loads" aria-label="Recent loads">
        {data.items.map((job) => (
          <LoadLine key={job.id} job={job} />
        ))}
      </ul>
    </Card>
  );
}
