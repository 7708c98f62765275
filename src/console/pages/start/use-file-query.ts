import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { type Query, upload } from "../../api/client.ts";
import { ONCE } from "../../api/queries.ts";

/** What the server says of a file that it does not store. A changed query asks again, and the last answer stays meanwhile. */
export function useFileQuery<Answer>(route: string, query: Query, file: File, enabled = true) {
  const [sent, setSent] = useState(0);
  const [latest, setLatest] = useState<Answer>();
  const { data, error, isFetching, refetch } = useQuery({
    queryKey: ["file", route, query],
    queryFn: ({ signal }) => upload<Answer>(route, query, file, setSent, signal),
    enabled,
    ...ONCE,
  });
  if (data && data !== latest) setLatest(data);
  return { answer: latest, isCurrent: data !== undefined && !isFetching, sent, error, isFetching, refetch };
}

export type FileQuery<Answer> = ReturnType<typeof useFileQuery<Answer>>;
