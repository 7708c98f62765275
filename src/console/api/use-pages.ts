import { keepPreviousData, useInfiniteQuery } from "@tanstack/react-query";
import { call, type Query } from "./client.ts";

/** A list that grows by its cursor. */
export const usePages = <Page extends { next: string | null }>(route: string, query: Query) =>
  useInfiniteQuery({
    queryKey: [route, query, "pages"],
    queryFn: ({ pageParam: cursor, signal }) => call<Page>("GET", route, { query: { ...query, cursor }, signal }),
    initialPageParam: null as string | null,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: false,
  });
