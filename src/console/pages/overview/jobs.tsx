import { Link } from "react-router";
import { useGet, useSchemaName } from "../../api/queries.ts";
import type { Job, Page } from "../../api/types.ts";
import { schemaPage } from "../../ui/addresses.ts";
import { counted, number, time } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Loaded, Progress } from "../../ui/states.tsx";
import { countsText } from "../start/counts.tsx";
import { fileOf, hasEnded, JobBadge } from "../start/recent-loads.tsx";

const JOBS_READ = 100;
const ENDED_SHOWN = 3;

const KINDS: Partial<Record<Job["kind"], string>> = { index: "Load", rebuild: "Rebuild", undo: "Undo" };

function JobLine({ job }: { job: Job }) {
  const { kind, status, done, total, createdAt, detail, file, counts } = job;
  const name = `${KINDS[kind] ?? "Removal"} of ${fileOf(job) ?? counted(total, "record")}`;
  if (!hasEnded(job))
    return (
      <Progress label={name} detail={status === "queued" ? "queued" : `${number(done)} done`} share={done / total} />
    );
  return (
    <div className="row spread">
      <div>
        {name}
        <div className="muted small">{detail ?? time(createdAt)}</div>
        {file && counts && (
          <div className="muted small">{countsText({ ...counts, rejectedCount: counts.rejected })}</div>
        )}
      </div>
      <JobBadge job={job} />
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
    <Card title="Jobs" actions={<Link to={schemaPage(useSchemaName(), "add")}>Recent loads</Link>}>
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
