import { useQueries } from "@tanstack/react-query";
import { Navigate } from "react-router";
import { getting, useSchemas } from "../api/queries.ts";
import type { Stats } from "../api/types.ts";
import { schemaPage } from "../ui/addresses.ts";
import { Failure, Loading } from "../ui/states.tsx";
import { useSchemaNames } from "./current-schema.ts";

/** Leads to a schema that holds records or, on a first visit, to loading some. */
export function Home() {
  const { error, refetch } = useSchemas();
  const names = useSchemaNames();
  const stats = useQueries({ queries: (names ?? []).map((schema) => getting<Stats>("/stats", { schema })) });
  if (!names && error) return <Failure error={error} retry={refetch} />;
  if (!names || stats.some(({ isPending }) => isPending)) return <Loading />;
  const filled = names.find((_, at) => stats[at]!.data?.records);
  return <Navigate replace to={filled === undefined ? "/start" : schemaPage(filled)} />;
}
