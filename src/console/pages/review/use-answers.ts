// Going through pairs one by one. A pair leaves the screen only once the service has its answer.
import type { UseQueryResult } from "@tanstack/react-query";
import { useEffect, useRef, useState } from "react";
import { OnefoldError } from "../../../client/errors.ts";
import { hasStatus } from "../../api/client.ts";
import { type Act, undo as undoEdit } from "../../api/edits.ts";
import { refresh } from "../../api/queries.ts";
import type { Decision, Named, Outcome } from "../../api/types.ts";
import { decisionInWords, inWords } from "../../records/origin.tsx";
import { counted } from "../../ui/format.ts";

/** The usual limit of a double click, and less than it takes to read a pair. */
const SEEN_AFTER_MS = 500;

export interface Item {
  id: string;
  a: Named;
  b: Named;
}

interface Step<Shown> {
  item: Shown;
  /** What was done, as a sentence. */
  words: string;
  /** Undefined for a skip. */
  outcome?: Outcome;
}

interface Message {
  tone: "warn" | "bad";
  text: string;
}

function whoWasFirst(error: Error): string {
  const { decision, records } = (error as OnefoldError).problem as { decision?: Decision; records?: Named[] };
  return decision && records ? `${decision.by} was first. ${decisionInWords(decision, records)}` : error.message;
}

/** Without a reply, nobody here knows whether it arrived. */
const notSaved = (what: string, error: Error): Message => ({
  tone: "bad",
  text: `${what} ${error instanceof OnefoldError ? "was not saved" : "is not known to be saved"}. ${error.message}`,
});

const NAMED_LEAVING = 3;

function leavingIn({ leaving }: Outcome): Message | undefined {
  if (leaving.length === 0) return undefined;
  const names = leaving.slice(0, NAMED_LEAVING).map(inWords).join(", ");
  const more = leaving.length > NAMED_LEAVING ? " and more" : "";
  return {
    tone: "warn",
    text: `Saved. That moved ${counted(leaving.length, "record")} to another entity: ${names}${more}.`,
  };
}

/**
 * `list` is read again after each answer, which may have settled other pairs too.
 * `openIn` picks the pairs that still want an answer.
 */
export function useAnswers<Data, Shown extends Item>(list: UseQueryResult<Data>, openIn: (data: Data) => Shown[]) {
  const [steps, setSteps] = useState<Step<Shown>[]>([]);
  // The pair on the screen stays there whatever a new list says, so that no key lands on a pair that was not seen.
  const [shown, setShown] = useState<Shown>();
  const [message, setMessage] = useState<Message>();
  const [doing, setDoing] = useState<"Saving…" | "Undoing…">();
  const [turn, setTurn] = useState(0);
  const [readAt, setReadAt] = useState(0);

  const skipped = steps.filter(({ outcome }) => !outcome);
  // A list that could not be read again still holds what has been answered.
  const passed = new Set((list.isError ? steps : skipped).map(({ item }) => item.id));
  const waiting = (list.data ? openIn(list.data) : []).filter(({ id }) => !passed.has(id) && id !== shown?.id);
  // A `list` from a parent arrives a moment after it is read, and until then still holds the answered pair.
  const isCurrent = list.dataUpdatedAt >= readAt || list.isError;
  if (!shown && isCurrent && waiting.length > 0) setShown(waiting[0]);

  function show(item: Shown | undefined): void {
    setShown(item);
    setTurn((last) => last + 1);
  }

  /** Reads everything again, and waits only for the list. */
  async function reread(): Promise<Shown[] | undefined> {
    void refresh();
    const { data, isError, dataUpdatedAt } = await list.refetch({ cancelRefetch: false });
    setReadAt(dataUpdatedAt);
    return data && !isError ? openIn(data) : undefined;
  }

  async function answer(act: Act, words: string): Promise<void> {
    const item = shown!;
    setMessage(undefined);
    setDoing("Saving…");
    try {
      const outcome = await act();
      await reread();
      // The edit of an answer that stood already may be another person's, and so is not offered for undoing.
      const [standing] = outcome.repeated ? outcome.decisions : [];
      if (standing)
        setMessage({ tone: "warn", text: `It was saved already. ${decisionInWords(standing, [item.a, item.b])}` });
      else {
        setSteps((all) => [...all, { item, words, outcome }]);
        // To call two records of one entity different is meant to move some.
        if (outcome.decisions[0]?.verdict === "same") setMessage(leavingIn(outcome));
      }
      show(undefined);
    } catch (fault) {
      const error = fault as Error;
      const isRefused = hasStatus(error, 409) || hasStatus(error, 404);
      if (isRefused && (await reread())?.every(({ id }) => id !== item.id)) {
        setMessage({ tone: "warn", text: `${whoWasFirst(error)} Your answer was not saved.` });
        show(undefined);
      } else {
        const { tone, text } = notSaved(`Your answer on ${inWords(item.a)} and ${inWords(item.b)}`, error);
        setMessage({ tone, text: `${text} The pair stays open.` });
      }
    }
    setDoing(undefined);
  }

  function skip(): void {
    if (!shown || doing) return;
    setMessage(undefined);
    setSteps([...steps, { item: shown, words: `Skipped ${inWords(shown.a)} and ${inWords(shown.b)}.` }]);
    show(undefined);
  }

  async function undo(): Promise<void> {
    const step = steps.at(-1)!;
    setMessage(undefined);
    setDoing("Undoing…");
    try {
      if (step.outcome?.edit) {
        await undoEdit(step.outcome.edit.id);
        await reread();
      }
      setSteps((all) => all.filter((each) => each !== step));
      show(step.item);
    } catch (fault) {
      setMessage(notSaved("The undo", fault as Error));
    }
    setDoing(undefined);
  }

  /** Leaves a pair that wants no answer any more. */
  async function pass(): Promise<void> {
    await reread();
    show(undefined);
  }

  const unskip = () => setSteps(steps.filter(({ outcome }) => outcome));
  const last = steps.at(-1);
  return { shown, waiting, turn, last, skipped: skipped.length, message, doing, answer, skip, undo, pass, unskip };
}

export type Answers = ReturnType<typeof useAnswers<unknown, Item>>;

/**
 * Keeps a repeated click or key off the next pair: nothing counts until `onScreen` has stayed the same for a moment,
 * and a press that comes too early starts that moment again. `onScreen` is undefined while the screen is changing.
 */
export function useSecondPressGuard(onScreen: string | undefined) {
  const [seen, setSeen] = useState<string>();
  const [presses, setPresses] = useState(0);
  const isTaken = useRef(false);
  useEffect(() => {
    const timer = setTimeout(() => {
      isTaken.current = false;
      setSeen(onScreen);
    }, SEEN_AFTER_MS);
    return () => clearTimeout(timer);
  }, [onScreen, presses]);
  const isReady = onScreen !== undefined && seen === onScreen;
  const guarded = (action: () => unknown) => (): void => {
    if (isReady && !isTaken.current) action();
    isTaken.current = true;
    setSeen(undefined);
    setPresses((count) => count + 1);
  };
  return { isReady, guarded };
}

export type Guard = ReturnType<typeof useSecondPressGuard>;
