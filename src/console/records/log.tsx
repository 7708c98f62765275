// A list of what people did: its filters, its pages, and who did each thing.
import type { UseInfiniteQueryResult, InfiniteData } from "@tanstack/react-query";
import { History } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { useSearchParams } from "react-router";
import type { Query } from "../api/client.ts";
import type { Page } from "../api/types.ts";
import { Field, ShowMore } from "../ui/controls.tsx";
import { time } from "../ui/format.ts";
import { useParam } from "../ui/hooks.ts";
import { Card, type Heading, Table } from "../ui/layout.tsx";
import { Empty, Failure, Loading } from "../ui/states.tsx";

const TYPING_MS = 250;

/** A filter that is kept in the address, which follows once the typing stops. */
export function TypedFilter({
  name,
  label,
  type = "text",
  hint,
}: {
  name: string;
  label: string;
  type?: string;
  hint?: string;
}) {
  const [value, setValue] = useParam(name);
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === value) setTyped(undefined);
    if (typed === undefined || typed === value) return undefined;
    const timer = setTimeout(() => setValue(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed, value, setValue]);
  return (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          type={type}
          placeholder={hint}
          maxLength={200}
          value={typed ?? value}
          onChange={(event) => setTyped(event.target.value)}
        />
      )}
    </Field>
  );
}

export const WhoAndWhenFilters = () => (
  <>
    <TypedFilter name="by" label="Person" hint="Anyone" />
    <TypedFilter name="from" label="From" type="date" />
    <TypedFilter name="to" label="To" type="date" />
  </>
);

function moment(day: string | null, clock: string): string | undefined {
  const at = new Date(`${day}T${clock}`);
  return Number.isNaN(at.getTime()) ? undefined : at.toISOString();
}

/** The days are the reader's own, as are the times that the list shows. */
export function useWhoAndWhen(): Query {
  const [params] = useSearchParams();
  return {
    by: params.get("by")?.trim() || undefined,
    from: moment(params.get("from"), "00:00"),
    to: moment(params.get("to"), "23:59:59.999"),
  };
}

export const WhoAndWhen = ({ by, at }: { by: string; at: Date | string }) => (
  <>
    {by}
    <div className="muted small unbroken">{time(at)}</div>
  </>
);

interface LogProps<Item> {
  list: UseInfiniteQueryResult<InfiniteData<Page<Item>>>;
  label: string;
  head: Heading[];
  /** What is said where there is nothing. */
  none: string;
  /** An item's cells. */
  children: (item: Item) => ReactNode;
}

export function Log<Item extends { id: string }>({ list, label, head, none, children }: LogProps<Item>) {
  if (!list.data) return list.error ? <Failure error={list.error} retry={list.refetch} /> : <Loading />;
  const items = list.data.pages.flatMap((page) => page.items);
  return (
    <>
      <Failure error={list.error} retry={list.refetch} />
      <Card flush>
        {items.length === 0 ? (
          <Empty icon={History} title={none} />
        ) : (
          <div className="log">
            <Table label={label} head={head}>
              {items.map((item) => (
                <tr key={item.id}>{children(item)}</tr>
              ))}
            </Table>
          </div>
        )}
      </Card>
      {list.hasNextPage && <ShowMore busy={list.isFetchingNextPage} onClick={() => list.fetchNextPage()} />}
    </>
  );
}
