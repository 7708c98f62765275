import { Undo2, X } from "lucide-react";
import { useSyncExternalStore } from "react";
import type { Undo } from "../api/decisions.ts";
import { refresh } from "../api/queries.ts";
import { Button } from "./controls.tsx";

const SHOWN_MS = 6000;
const UNDO_SHOWN_MS = 30_000;

interface Message {
  text: string;
  undo?: Undo;
}

let message: Message | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let onChange = () => {};

function show(next: Message | undefined): void {
  message = next;
  clearTimeout(timer);
  if (next) timer = setTimeout(() => show(undefined), next.undo ? UNDO_SHOWN_MS : SHOWN_MS);
  onChange();
}

export const toast = (text: string, undo?: Undo): void => show({ text, undo });

function subscribe(listener: () => void) {
  onChange = listener;
  return () => (onChange = () => {});
}

async function runUndo(undo: Undo): Promise<void> {
  toast("Undoing…");
  await undo().then(
    () => toast("Undone."),
    (error: Error) => toast(error.message),
  );
  await refresh();
}

export function Toast() {
  const shown = useSyncExternalStore(subscribe, () => message);
  return (
    <div className="toasts" role="status">
      {shown && (
        <div className="toast">
          <span>{shown.text}</span>
          {shown.undo && (
            <Button icon={Undo2} onClick={() => runUndo(shown.undo!)}>
              Undo
            </Button>
          )}
          <Button kind="quiet" icon={X} aria-label="Dismiss" onClick={() => show(undefined)} />
        </div>
      )}
    </div>
  );
}
