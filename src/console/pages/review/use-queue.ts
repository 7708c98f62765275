// The review queue. An answer shows the next pair at once, and is sent behind it, in order.
import { keepPreviousData } from "@tanstack/react-query";
import { useRef, useState } from "react";
import { hasStatus, type Query } from "../../api/client.ts";
import { type Answer, answerPair, withdrawAll } from "../../api/decisions.ts";
import { refresh, useGet } from "../../api/queries.ts";
import type { Decision, Page, Pair, RecordView } from "../../api/types.ts";
import { toast } from "../../ui/toast.tsx";

const PAIRS_AHEAD = 25;
const MOST_PAIRS = 1000;

export interface Step {
  pair: Pair;
  act: Answer | "skip";
  /** The rival that was accepted in the place of `b`. */
  rival: RecordView | undefined;
  /** Settles once the service has answered. */
  sent?: Promise<Decision[]>;
}

export function useQueue(filter: Query) {
  const [steps, setSteps] = useState<Step[]>([]);
  // The pair on the screen stays there whatever a new list says, so that no key lands on a pair that was not seen.
  const [shown, setShown] = useState<Pair>();
  const [error, setError] = useState<Error | null>(null);
  const lastSent = useRef<Promise<unknown>>(Promise.resolve());

  const skipped = steps.filter(({ act }) => act === "skip").length;
  const limit = Math.min(MOST_PAIRS, PAIRS_AHEAD * (1 + Math.ceil(skipped / PAIRS_AHEAD)));
  const list = useGet<Page<Pair>>("/review", { ...filter, limit }, { placeholderData: keepPreviousData, gcTime: 0 });
  const passed = new Set(steps.map(({ pair }) => pair.id));
  const waiting = list.data?.items.filter(({ id }) => !passed.has(id) && id !== shown?.id) ?? [];
  if (!shown && waiting.length > 0) setShown(waiting[0]);

  function send<Result>(request: () => Promise<Result>): Promise<Result> {
    const sent = lastSent.current.then(request);
    lastSent.current = sent.catch(() => undefined).then(() => void refresh());
    return sent;
  }

  const forget = (step: Step) => setSteps((all) => all.filter((each) => each !== step));

  function take(act: Step["act"], rival?: RecordView): void {
    if (!shown) return;
    const step: Step = { pair: shown, act, rival };
    if (act !== "skip") {
      step.sent = send(() => answerPair(shown, act, rival?._id)).catch(async (fault: Error) => {
        const isSettled = hasStatus(fault, 409) || hasStatus(fault, 404);
        if (isSettled) toast(fault.message);
        else
          setError(new Error(`The decision on ${shown.a.label} and ${shown.b.label} was not saved. ${fault.message}`));
        if (isSettled) await refresh();
        forget(step);
        return [];
      });
    }
    setError(null);
    setSteps([...steps, step]);
    setShown(undefined);
  }

  function undo(): void {
    const step = steps.at(-1);
    if (!step) return;
    forget(step);
    setShown(step.pair);
    send(async () => withdrawAll((await step.sent) ?? [])).catch((fault: Error) =>
      setError(new Error(`The decision was not undone. ${fault.message}`)),
    );
  }

  const unskip = () => setSteps(steps.filter(({ act }) => act !== "skip"));
  return { list, shown, waiting, steps, skipped, error, take, undo, unskip };
}
