// Sends a file, follows its job, and shows what it did.
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link, Navigate } from "react-router";
import { refresh, useGet, useStats } from "../../api/queries.ts";
import type { FileResult, Job, Overview, Page } from "../../api/types.ts";
import { schemaPage } from "../../ui/addresses.ts";
import { counted, number, percent } from "../../ui/format.ts";
import { Card, Table } from "../../ui/layout.tsx";
import { Failure, Loaded, Notice, Progress } from "../../ui/states.tsx";
import { Overlap } from "../overview/overlap.tsx";
import { Counts } from "./counts.tsx";
import { DownloadRejected, UndoLoad } from "./load-actions.tsx";
import { hasEnded } from "./recent-loads.tsx";

const POLL_MS = 400;
const REJECTIONS_SHOWN = 100;

interface LoadRequest {
  schema: string;
  /** What it makes besides records. */
  makes?: "schema" | "system";
  send: (onSent: (share: number) => void) => Promise<FileResult>;
}

export function useLoad() {
  const [sent, setSent] = useState(0);
  const { mutate, variables, data, error, isPending, isSuccess } = useMutation({
    mutationFn({ send }: LoadRequest) {
      setSent(0);
      return send(setSent);
    },
    onSettled: () => void refresh(),
  });
  const { schema = "", makes } = variables ?? {};
  return { start: mutate, schema, makes, result: data, sent, error, isActive: isPending || isSuccess };
}

export type Load = ReturnType<typeof useLoad>;

export function Rejections({ result: { rejected, rejectedCount, job }, file }: { result: FileResult; file?: string }) {
  const shown = rejected.slice(0, REJECTIONS_SHOWN);
  if (rejectedCount === 0) return null;
  const first = shown.length < rejectedCount ? `These are the first ${shown.length}. ` : "";
  return (
    <Card
      title={`${counted(rejectedCount, "row")} ${job ? "could not" : "cannot"} be stored`}
      note={`${first}${job ? "The download has all" : "After the load you can download all"}, with their cells. It stays under Add records.`}
      actions={job && <DownloadRejected job={job} file={file} />}
      flush
    >
      <Table label="Rows that are not stored" head={["Line", "Cause"]} tall>
        {shown.map(({ line, detail }, at) => (
          <tr key={at}>
            <td>{number(line)}</td>
            <td>{detail}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

function SharedEntities({ schema }: { schema: string }) {
  const stats = useStats(schema);
  const isSettled = stats.isFetchedAfterMount && stats.data?.pending === 0;
  const overview = useGet<Overview>("/overview", { schema }, { enabled: isSettled, gcTime: 0 });
  if (isSettled) return <Loaded query={overview}>{(found) => <Overlap {...found} />}</Loaded>;
  return (
    <Card>
      <Progress label="Matching the other systems’ records again" />
    </Card>
  );
}

function Steps({ load: { schema, sent, result, makes }, job }: { load: Load; job: Job | undefined }) {
  // The job's id comes only once the file is stored. Until then it is the newest that is still storing.
  const newest = useGet<Page<Job>>(
    "/jobs",
    { schema, limit: 5 },
    { enabled: sent === 1 && !result, refetchInterval: POLL_MS },
  );
  const storing = newest.data?.items.find(
    ({ kind, status, stored, total }) => kind === "index" && status !== "failed" && stored < total,
  );
  return (
    <>
      <Progress label="Sending the file" detail={percent(sent)} share={sent} />
      {result ? (
        <Progress label="Storing the records" detail={number(result.accepted)} share={1} />
      ) : (
        <Progress
          label={makes === "system" && !storing ? "Learning how the systems match" : "Storing the records"}
          detail={storing && `${number(storing.stored)} of ${number(storing.total)}`}
          share={sent < 1 ? 0 : storing && storing.stored / storing.total}
        />
      )}
      <Progress
        label="Matching"
        detail={job && `${number(job.done)} of ${number(job.total)}`}
        share={job?.total ? job.done / job.total : 0}
      />
    </>
  );
}

export function LoadProgress({ load }: { load: Load }) {
  const { schema, result, makes } = load;
  const { data: job, error } = useGet<Job>(
    `/jobs/${result?.job ?? ""}`,
    {},
    { enabled: Boolean(result), refetchInterval: ({ state }) => !(state.data && hasEnded(state.data)) && POLL_MS },
  );
  const isDone = job?.status === "done";
  // A first load has nothing to say that the overview does not.
  if (isDone && makes === "schema" && result?.rejectedCount === 0 && result.warnings.length === 0)
    return <Navigate to={schemaPage(schema)} />;
  return (
    <>
      <Card title={isDone ? (job.undoneBy ? "The load is undone" : "The file is loaded") : undefined}>
        <div className="stack">
          {!isDone && <Steps load={load} job={job} />}
          {result && !job?.undoneBy && <Counts counts={result} />}
          {result && (
            <div className="row end">
              {job && <UndoLoad job={job} />}
              <Link className={isDone ? "button primary" : "button"} to={schemaPage(schema)}>
                {isDone ? "See the results" : "See the results so far"}
              </Link>
            </div>
          )}
        </div>
      </Card>
      <Failure error={job?.detail ? new Error(job.detail) : error} />
      {result && result.warnings.length > 0 && <Notice tone="warn">{result.warnings.join("\n")}</Notice>}
      {isDone && makes === "system" && !job.undoneBy && <SharedEntities schema={schema} />}
      {result && <Rejections result={result} file={job?.file} />}
    </>
  );
}
