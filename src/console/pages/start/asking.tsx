import { percent } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Failure, Progress } from "../../ui/states.tsx";
import type { FileQuery } from "./use-file-query.ts";

/** Why there is no answer about a file yet. */
export function Asking({ query, doing }: { query: FileQuery<unknown>; doing: string }) {
  const { answer, error, refetch, isFetching, sent } = query;
  if (error) return <Failure error={error} retry={refetch} />;
  if (answer || !isFetching) return null;
  return (
    <Card>
      {sent < 1 ? (
        <Progress label="Sending the file" detail={percent(sent)} share={sent} />
      ) : (
        <Progress label={doing} />
      )}
    </Card>
  );
}
