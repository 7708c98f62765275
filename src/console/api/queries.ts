import { QueryCache, QueryClient, useQuery, type UseQueryOptions } from "@tanstack/react-query";
import { useParams } from "react-router";
import { OnefoldError } from "../../client/errors.ts";
import { call, hasStatus, path, type Query } from "./client.ts";
import type { Me, Outline, Page, Role, SchemaStatus, Stats } from "./types.ts";

const ROLES: Role[] = ["reader", "reviewer", "writer", "admin"];

export const queryClient: QueryClient = new QueryClient({
  defaultOptions: {
    // A server on this machine answers whether or not the browser is online.
    queries: {
      networkMode: "always",
      retry: (tries, error) => tries < 1 && !(error instanceof OnefoldError),
    },
    mutations: { networkMode: "always" },
  },
  queryCache: new QueryCache({
    onError(error, { queryKey }) {
      if (hasStatus(error, 401) && queryKey[0] !== "/me") void queryClient.invalidateQueries({ queryKey: ["/me"] });
    },
  }),
});

/** After a write: reads again whatever is on the screen. */
export const refresh = (): Promise<void> =>
  queryClient.invalidateQueries({
    predicate: ({ queryKey }) => String(queryKey[0]).startsWith("/") && queryKey[0] !== "/me",
  });

type GetOptions<Reply> = Omit<UseQueryOptions<Reply>, "queryKey" | "queryFn">;

export const getting = <Reply>(route: string, query: Query = {}) => ({
  queryKey: [route, query],
  queryFn: ({ signal }: { signal: AbortSignal }) => call<Reply>("GET", route, { query, signal }),
});

export const useGet = <Reply>(route: string, query: Query = {}, options: GetOptions<Reply> = {}) =>
  useQuery<Reply>({ ...getting<Reply>(route, query), ...options });

export const useMe = () => useGet<Me>("/me", {}, { staleTime: Infinity, refetchOnWindowFocus: false });

export function useMay(needed: Role): boolean {
  const { data } = useMe();
  return data !== undefined && ROLES.indexOf(data.role) >= ROLES.indexOf(needed);
}

export const useSchemas = () => useGet<Page<SchemaStatus>>("/schemas", {}, { refetchInterval: 10_000 });

/** The schema in the address. */
export const useSchemaName = (): string => useParams().schema ?? "";

export const useStats = (schema: string) =>
  useGet<Stats>(
    "/stats",
    { schema },
    { enabled: schema !== "", refetchInterval: ({ state }) => (state.data?.pending ? 1000 : 5000) },
  );

export const useOutline = () => useGet<Outline>(path`/schemas/${useSchemaName()}/outline`, {}, { staleTime: 30_000 });

/** For a dialog's costly question: it is asked once while the dialog is open, and dropped when it closes. */
export const ONCE = { staleTime: Infinity, gcTime: 0, retry: false, refetchOnWindowFocus: false } as const;
