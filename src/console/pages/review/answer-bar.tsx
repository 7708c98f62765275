import { type LucideIcon, SkipForward, Undo2 } from "lucide-react";
import { useEffect, useRef } from "react";
import { Button } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { useShortcuts } from "../../ui/hooks.ts";
import { Empty, Notice } from "../../ui/states.tsx";
import type { Answers, Guard } from "./use-answers.ts";

export interface Choice {
  text: string;
  shortcut: string | undefined;
  kind?: "good" | "bad";
  icon?: LucideIcon;
  choose: () => unknown;
}

/** It is pressed even while it looks off, since the guard counts the presses that come too early. */
export function ChoiceButton({ choice, guard }: { choice: Choice; guard: Guard }) {
  const { text, choose, ...looks } = choice;
  return (
    <Button
      {...looks}
      aria-disabled={!guard.isReady || undefined}
      onClick={guard.guarded(choose)}
      // A held Enter clicks again and again.
      onKeyDown={(event) => event.repeat && event.key === "Enter" && event.preventDefault()}
    >
      {text}
    </Button>
  );
}

interface BarProps {
  answers: Answers;
  guard: Guard;
  tally: string;
  choices: Choice[];
  /** Choices whose buttons stand elsewhere. */
  keys?: Choice[];
}

/** The keys and buttons of a queue, what was saved last, and what went wrong. It stays in sight. */
export function AnswerBar({ answers, guard, tally, choices, keys = [] }: BarProps) {
  const { shown, last, doing, message, turn, skip, undo } = answers;
  const back: Choice = { text: "Undo", shortcut: "U", icon: Undo2, choose: undo };
  const all = [...(last ? [back] : []), ...choices, ...keys];
  useShortcuts({
    s: skip,
    ...Object.fromEntries(all.map(({ shortcut = "", choose }) => [shortcut.toLowerCase(), guard.guarded(choose)])),
  });
  // Someone who read to the foot of one pair starts at the head of the next.
  const head = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (head.current!.getBoundingClientRect().top < 0) head.current!.scrollIntoView();
  }, [turn]);
  return (
    <>
      <div ref={head} className="bar-head" />
      <div className="card action-bar">
        <p role="status">
          <strong>{tally}</strong> <span className="muted">{doing ?? (!message && last?.words)}</span>
        </p>
        {last && <ChoiceButton choice={back} guard={guard} />}
        <Button icon={SkipForward} shortcut="S" disabled={!shown || Boolean(doing)} onClick={skip}>
          Skip
        </Button>
        {choices.map((choice) => (
          <ChoiceButton key={choice.shortcut} choice={choice} guard={guard} />
        ))}
        <div aria-live="polite" hidden={!message}>
          {message && <Notice tone={message.tone}>{message.text}</Notice>}
        </div>
      </div>
    </>
  );
}

export const Skipped = ({ answers: { skipped, unskip } }: { answers: Answers }) => (
  <Empty
    icon={SkipForward}
    title={`You skipped ${counted(skipped, "pair")}`}
    action={<Button onClick={unskip}>Go through them again</Button>}
  />
);
