import { useMutation, useQuery } from "@tanstack/react-query";
import { CheckCheck } from "lucide-react";
import { useRef, useState } from "react";
import { hasStatus, type Query } from "../../api/client.ts";
import { answerPair, withdrawAll } from "../../api/decisions.ts";
import { getting, ONCE, refresh } from "../../api/queries.ts";
import type { Decision, Page, Pair } from "../../api/types.ts";
import { Button } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted, number } from "../../ui/format.ts";
import { Failure, Loaded, Progress } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";

const MOST_AT_ONCE = 1000;

interface BatchProps {
  filter: Query;
  /** Told that the queue on the screen is out of date. */
  onChanged: () => void;
}

function Summary({ items, total }: Page<Pair>) {
  if (total === 0) return <p>No open pair fits these filters.</p>;
  if (items.length === 0) return <p>Each of these records has several rivals, and needs an answer of its own.</p>;
  const scores = items.map(({ score }) => score);
  return (
    <p>
      This joins <strong>{counted(items.length, "pair")}</strong>, with scores from {number(Math.min(...scores))} to{" "}
      {number(Math.max(...scores))}, without showing them to you.
      {total > items.length && ` The other ${number(total - items.length)} stay open.`} You can undo it afterwards.
    </p>
  );
}

function BatchDialog({ filter, onChanged, onClose }: BatchProps & { onClose: () => void }) {
  // Read once, so that what is accepted is what was confirmed.
  const batch = useQuery({
    ...getting<Page<Pair>>("/review", { ...filter, limit: MOST_AT_ONCE }),
    queryKey: ["batch"],
    ...ONCE,
  });
  // Accepting an ambiguous record unseen would pick one of its rivals by chance.
  const pairs = batch.data?.items.filter(({ reason }) => reason !== "ambiguous") ?? [];
  const [done, setDone] = useState(0);
  const isStopped = useRef(false);
  const accepting = useMutation({
    async mutationFn() {
      const made: Decision[] = [];
      try {
        for (const [at, pair] of pairs.entries()) {
          if (isStopped.current) break;
          // An earlier answer of the batch may have settled this pair.
          await answerPair(pair, "accept").then(
            (decisions) => made.push(...decisions),
            (error: Error) => (hasStatus(error, 409) ? undefined : Promise.reject(error)),
          );
          setDone(at + 1);
        }
      } finally {
        toast(`Accepted ${counted(made.length, "pair")}.`, () => withdrawAll(made));
        await refresh();
        onChanged();
      }
    },
    onSuccess: onClose,
  });
  return (
    <Dialog
      title="Accept every pair that fits the filters?"
      onClose={() => {
        isStopped.current = true;
        onClose();
      }}
      actions={
        <Button
          kind="good"
          icon={CheckCheck}
          disabled={pairs.length === 0}
          busy={accepting.isPending}
          onClick={() => accepting.mutate()}
        >
          Accept {counted(pairs.length, "pair")}
        </Button>
      }
    >
      <Loaded query={batch}>{(page) => <Summary {...page} items={pairs} />}</Loaded>
      {accepting.isPending && (
        <Progress label="Accepting" detail={`${number(done)} of ${number(pairs.length)}`} share={done / pairs.length} />
      )}
      <Failure error={accepting.error} />
    </Dialog>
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
