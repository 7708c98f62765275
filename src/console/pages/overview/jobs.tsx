import { useGet, useSchemaName } from "../../api/queries.ts";
import type { Job, Page } from "../../api/types.ts";
import { Badge } from "../../ui/controls.tsx";
import { counted, number, time } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Loaded, Progress } from "../../ui/states.tsx";

const JOBS_READ = 100;
const ENDED_SHOWN = 3;

const hasEnded = ({ status }: Job): boolean => status === "done" || status === "failed";

function JobLine({ job }: { job: Job }) {
  const { kind, status, done, total, createdAt, detail } = job;
  const name = `${kind === "index" ? "Load" : kind === "rebuild" ? "Rebuild" : "Removal"} of ${counted(total, "record")}`;
  if (!hasEnded(job))
    return (
      <Progress label={name} detail={status === "queued" ? "queued" : `${number(done)} done`} share={done / total} />
    );
  return (
    <div className="row spread">
      <div>
        {name}
        <div className="muted small">{detail ?? time(createdAt)}</div>
      </div>
      <Badge tone={status === "done" ? "good" : "bad"}>{status}</Badge>
    </div>
  );
}

export function Jobs({ isBusy }: { isBusy: boolean }) {
  const jobs = useGet<Page<Job>>(
    "/jobs",
    { schema: useSchemaName(), limit: JOBS_READ },
    { refetchInterval: ({ state }) => (isBusy || state.data?.items.some((job) => !hasEnded(job)) ? 1000 : 10_000) },
  );
  return (
    <Card title="Jobs">
      <Loaded query={jobs}>
        {({ items }) => (
          <div className="stack">
            {[
              ...items.filter((job) => !hasEnded(job)).slice(0, 5),
              ...items.filter(hasEnded).slice(0, ENDED_SHOWN),
            ].map((job) => (
              <JobLine key={job.id} job={job} />
            ))}
            {items.length === 0 && <p className="muted">Nothing has run lately.</p>}
          </div>
        )}
      </Loaded>
    </Card>
  );
}
