import { useQuery } from "@tanstack/react-query";
import { CheckCheck } from "lucide-react";
import { useState } from "react";
import type { Query } from "../../api/client.ts";
import { acceptAll } from "../../api/edits.ts";
import { getting, ONCE, useSchemaName } from "../../api/queries.ts";
import type { Page, Pair } from "../../api/types.ts";
import { ActDialog, type Plan } from "../../records/act-dialog.tsx";
import { Button } from "../../ui/controls.tsx";
import { counted, number } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";

const MOST_AT_ONCE = 1000;

interface BatchProps {
  filter: Query;
  /** Told that the pair on the screen is out of date. */
  onDone: () => void;
}

function Summary({ items, total }: Page<Pair>) {
  if (total === 0) return <p>No open pair fits these filters.</p>;
  if (items.length === 0) return <p>Each of these records has several rivals, and needs an answer of its own.</p>;
  const scores = items.map(({ score }) => score);
  return (
    <p>
      This joins <strong>{counted(items.length, "pair")}</strong>, with scores from {number(Math.min(...scores))} to{" "}
      {number(Math.max(...scores))}, without showing them to you.
      {total > items.length && ` That leaves out ${counted(total - items.length, "open pair")}.`}
    </p>
  );
}

function planOf(schema: string, pairs: Pair[]): Plan {
  const ids = pairs.map(({ id }) => id);
  const joined = new Set(pairs.flatMap(({ a, b }) => [a.entityId, b.entityId])).size;
  return {
    key: "batch",
    act: acceptAll(schema, ids),
    before: ({ entities }) =>
      `${counted(joined, "entity", "entities")} would become ${number(entities.length)}, the largest with ` +
      `${counted(Math.max(...entities.map(({ size }) => size)), "record")}. It is one edit, and can be undone whole.`,
    after: () => `Accepted ${counted(pairs.length, "pair")}.`,
  };
}

function BatchDialog({ filter, onDone, onClose }: BatchProps & { onClose: () => void }) {
  const schema = useSchemaName();
  // Read once, so that what is accepted is what was confirmed.
  const batch = useQuery({
    ...getting<Page<Pair>>("/review", { ...filter, limit: MOST_AT_ONCE }),
    queryKey: ["batch"],
    ...ONCE,
  });
  // Accepting an ambiguous record unseen would pick one of its rivals by chance.
  const pairs = batch.data?.items.filter(({ reason }) => reason !== "ambiguous") ?? [];
  return (
    <ActDialog
      title="Accept every pair that fits the filters?"
      verb={`Accept ${counted(pairs.length, "pair")}`}
      icon={CheckCheck}
      plan={pairs.length > 0 ? planOf(schema, pairs) : undefined}
      onDone={onDone}
      onClose={onClose}
    >
      <Loaded query={batch}>{(page) => <Summary {...page} items={pairs} />}</Loaded>
    </ActDialog>
  );
}

export function AcceptBatch(props: BatchProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button icon={CheckCheck} onClick={() => setOpen(true)}>
        Accept all…
      </Button>
      {isOpen && <BatchDialog {...props} onClose={() => setOpen(false)} />}
    </>
  );
}
