// Sends a file, follows its job, and leads on to the results.
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link, Navigate } from "react-router";
import { type Query, upload } from "../../api/client.ts";
import { refresh, useGet } from "../../api/queries.ts";
import type { FileResult, Job, Page } from "../../api/types.ts";
import { schemaPage } from "../../ui/addresses.ts";
import { counted, number, percent } from "../../ui/format.ts";
import { Card, Table } from "../../ui/layout.tsx";
import { Failure, Notice, Progress } from "../../ui/states.tsx";

const POLL_MS = 400;
const REJECTIONS_SHOWN = 100;

interface LoadRequest {
  file: File;
  schema: string;
  hasIds: boolean;
  /** Where the rows come from, and how to read them. */
  options?: Query;
  /** Runs first. */
  prepare?: () => Promise<unknown>;
}

export function useLoad() {
  const [sent, setSent] = useState(0);
  const { mutate, variables, data, error, isPending, isSuccess } = useMutation({
    async mutationFn({ file, schema, hasIds, options, prepare }: LoadRequest) {
      setSent(0);
      await prepare?.();
      return upload<FileResult>(hasIds ? "/index" : "/import", { schema, ...options }, file, setSent);
    },
    onSettled: refresh,
  });
  return {
    start: mutate,
    schema: variables?.schema ?? "",
    result: data,
    sent,
    error,
    isActive: isPending || isSuccess,
  };
}

function Rejections({ rejected, rejectedCount }: FileResult) {
  const shown = rejected.slice(0, REJECTIONS_SHOWN);
  return (
    <Card
      title={`${counted(rejectedCount, "row")} could not be stored`}
      note={shown.length < rejectedCount && `These are the first ${shown.length}.`}
      flush
    >
      <Table label="Rows that were not stored" head={["Line", "Cause"]} tall>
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

export function LoadProgress({ load: { schema, sent, result } }: { load: ReturnType<typeof useLoad> }) {
  // The job's id comes only once the file is stored. Until then it is the newest that is still storing.
  const newest = useGet<Page<Job>>(
    "/jobs",
    { schema, limit: 5 },
    { enabled: sent === 1 && !result, refetchInterval: POLL_MS },
  );
  const storing = newest.data?.items.find(
    ({ kind, status, stored, total }) => kind === "index" && status !== "failed" && stored < total,
  );
  const { data: job, error } = useGet<Job>(
    `/jobs/${result?.job ?? ""}`,
    {},
    {
      enabled: Boolean(result),
      refetchInterval: ({ state }) => state.data?.status !== "done" && state.data?.status !== "failed" && POLL_MS,
    },
  );
  const isDone = job?.status === "done";
  if (isDone && result?.rejectedCount === 0 && result.warnings.length === 0)
    return <Navigate to={schemaPage(schema)} />;
  return (
    <>
      <Card>
        <div className="stack">
          <Progress label="Sending the file" detail={percent(sent)} share={sent} />
          {result ? (
            <Progress label="Storing the records" detail={number(result.accepted)} share={1} />
          ) : (
            <Progress
              label="Storing the records"
              detail={storing && `${number(storing.stored)} of ${number(storing.total)}`}
              share={sent < 1 ? 0 : storing && storing.stored / storing.total}
            />
          )}
          <Progress
            label="Matching"
            detail={job && `${number(job.done)} of ${number(job.total)}`}
            share={isDone ? 1 : job?.total ? job.done / job.total : 0}
          />
          {result && (
            <div className="row end">
              <Link className={isDone ? "button primary" : "button"} to={schemaPage(schema)}>
                {isDone ? "See the results" : "See the results so far"}
              </Link>
            </div>
          )}
        </div>
      </Card>
      <Failure error={job?.detail ? new Error(job.detail) : error} />
      {result && result.warnings.length > 0 && <Notice tone="warn">{result.warnings.join("\n")}</Notice>}
      {result && result.rejectedCount > 0 && <Rejections {...result} />}
    </>
  );
}
