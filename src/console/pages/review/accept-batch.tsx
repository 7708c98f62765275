import { useQuery } from "@tanstack/react-query";
import { CheckCheck } from "lucide-react";
import { useState } from "react";
import { ConflictError } from "../../../client/errors.ts";
import { call, type Query } from "../../api/client.ts";
import { acceptAll } from "../../api/edits.ts";
import { ONCE, useSchemaName } from "../../api/queries.ts";
import type { Outcome, Page, Pair } from "../../api/types.ts";
import { ActDialog, type Plan } from "../../records/act-dialog.tsx";
import { Button } from "../../ui/controls.tsx";
import { counted, number } from "../../ui/format.ts";
import { Loaded } from "../../ui/states.tsx";

const MOST_AT_ONCE = 1000;
/** Each costs a dry run. */
const MOST_REFUSED = 100;

interface BatchProps {
  filter: Query;
  /** Told that the pair on the screen is out of date. */
  onDone: () => void;
}

/** The pairs that can be accepted together, and what that would do. It tries until the service refuses none. */
async function prepare(schema: string, filter: Query, signal: AbortSignal) {
  const { items, total } = await call<Page<Pair>>("GET", "/review", {
    query: { ...filter, limit: MOST_AT_ONCE },
    signal,
  });
  // Accepting an ambiguous record unseen would pick one of its rivals by chance.
  const pairs = items.filter(({ reason }) => reason !== "ambiguous");
  let [tried, refused]: [Outcome | undefined, number] = [undefined, 0];
  while (!tried && pairs.length > 0) {
    signal.throwIfAborted();
    try {
      tried = await acceptAll(schema, pairs)({ dryRun: true });
    } catch (error) {
      const at = error instanceof ConflictError && (error.problem as { act?: number }).act;
      if (typeof at !== "number" || ++refused > MOST_REFUSED) throw error;
      pairs.splice(at, 1);
    }
  }
  // The service passes over those that would join records in conflict.
  const decided = new Set(tried?.decisions.flatMap(({ a, b }) => [`${a} ${b}`, `${b} ${a}`]));
  const safe = pairs.filter(({ a, b }) => decided.has(`${a._id} ${b._id}`));
  return {
    pairs: safe,
    total,
    refused,
    conflicting: pairs.length - safe.length,
    tried: safe.length > 0 ? tried : undefined,
  };
}

type Batch = Awaited<ReturnType<typeof prepare>>;

function Summary({ pairs, total, refused, conflicting }: Batch) {
  if (total === 0) return <p>No open pair fits these filters.</p>;
  if (pairs.length === 0) return <p>Each of these needs an answer of its own.</p>;
  const scores = pairs.map(({ score }) => score);
  return (
    <p>
      This joins <strong>{counted(pairs.length, "pair")}</strong>, with scores from {number(Math.min(...scores))} to{" "}
      {number(Math.max(...scores))}, without showing them to you.
      {total > pairs.length && ` It leaves out ${counted(total - pairs.length, "pair")}`}
      {refused > 0 && `, of which ${number(refused)} would contradict earlier decisions`}
      {total > pairs.length && "."}
      {conflicting > 0 && ` Of those left out, ${number(conflicting)} would join records that cannot both be right.`}
    </p>
  );
}

function planOf(schema: string, { pairs, tried }: Batch): Plan {
  const joined = new Set(pairs.flatMap(({ a, b }) => [a.entityId, b.entityId])).size;
  return {
    key: "batch",
    act: acceptAll(schema, pairs),
    tried,
    before: ({ entities }) =>
      `${counted(joined, "entity", "entities")} would become ${number(entities.length)}, the largest with ` +
      `${counted(Math.max(...entities.map(({ size }) => size)), "record")}. It is one edit, and can be undone whole.`,
    after: ({ decisions }) => `Accepted ${counted(decisions.length, "pair")}.`,
  };
}

function BatchDialog({ filter, onDone, onClose }: BatchProps & { onClose: () => void }) {
  const schema = useSchemaName();
  // Read once, so that what is accepted is what was confirmed.
  const batch = useQuery({ queryKey: ["batch"], queryFn: ({ signal }) => prepare(schema, filter, signal), ...ONCE });
  return (
    <ActDialog
      title="Accept every pair that fits the filters?"
      verb={batch.data ? `Accept ${counted(batch.data.pairs.length, "pair")}` : "Accept"}
      icon={CheckCheck}
      plan={batch.data?.tried && planOf(schema, batch.data)}
      onDone={onDone}
      onClose={onClose}
    >
      <Loaded query={batch}>{(prepared) => <Summary {...prepared} />}</Loaded>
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
