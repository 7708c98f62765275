import { Search } from "lucide-react";
import { useEffect, useState } from "react";
import { useSchemaName } from "../../api/queries.ts";
import type { EntityPage } from "../../api/types.ts";
import { usePages } from "../../api/use-pages.ts";
import { useSettled } from "../../ui/hooks.ts";

const PAGE = 25;
const TYPING_MS = 150;

/** The entities that a text finds, or all of them without one. A search goes on by itself until it has a page. */
export function useEntities(typed: string, minSize = 1) {
  const schema = useSchemaName();
  const q = useSettled(typed.trim(), TYPING_MS);
  const list = usePages<EntityPage>(q ? "/search" : "/entities", { schema, limit: PAGE, ...(q ? { q } : { minSize }) });
  const found = new Map(list.data?.pages.flatMap((page) => page.items).map((entity) => [entity.id, entity]));
  const entities = [...found.values()].filter(({ size }) => size >= minSize);

  const [more, setMore] = useState({ q, wanted: PAGE });
  const wanted = more.q === q ? more.wanted : PAGE;
  const isShort = list.hasNextPage && !list.isError && !list.isPlaceholderData && entities.length < wanted;
  const { isFetching, fetchNextPage, data } = list;
  useEffect(() => {
    if (isShort && !isFetching) void fetchNextPage();
  }, [isShort, isFetching, fetchNextPage, data]);

  return {
    list,
    entities,
    isSearching: isFetching || isShort || q !== typed.trim(),
    showMore: () => setMore({ q, wanted: entities.length + 1 }),
  };
}

export const SearchBox = ({ value, onChange }: { value: string; onChange: (text: string) => void }) => (
  <div className="search">
    <Search />
    <input
      type="search"
      aria-label="Search entities"
      placeholder="Search by name, address, key or any other value"
      maxLength={200}
      value={value}
      onChange={(event) => onChange(event.target.value)}
    />
  </div>
);
