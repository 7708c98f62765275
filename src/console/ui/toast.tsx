import { Undo2, X } from "lucide-react";
import { useSyncExternalStore } from "react";
import { undo } from "../api/edits.ts";
import { refresh } from "../api/queries.ts";
import { Button } from "./controls.tsx";

const SHOWN_MS = 6000;
const UNDO_SHOWN_MS = 30_000;

interface Message {
  text: string;
  /** The edit that it tells of, which can be undone from here. */
  edit?: { id: string } | null;
  failure?: string;
}

let message: Message | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let onChange = () => {};

function show(next: Message | undefined): void {
  message = next;
  clearTimeout(timer);
  if (next && !next.failure) timer = setTimeout(() => show(undefined), next.edit ? UNDO_SHOWN_MS : SHOWN_MS);
  onChange();
}

export const toast = (text: string, edit?: Message["edit"]): void => show({ text, edit });

function subscribe(listener: () => void) {
  onChange = listener;
  return () => (onChange = () => {});
}

async function runUndo(shown: Message): Promise<void> {
  toast("Undoing…");
  await undo(shown.edit!.id).then(
    () => toast("Undone."),
    (error: Error) => show({ ...shown, failure: `It was not undone. ${error.message}` }),
  );
  await refresh();
}

export function Toast() {
  const shown = useSyncExternalStore(subscribe, () => message);
  return (
    <div className="toasts" role="status">
      {shown && (
        <div className="toast">
          <span>{shown.failure ?? shown.text}</span>
          {shown.edit && (
            <Button icon={Undo2} onClick={() => runUndo(shown)}>
              Undo
            </Button>
          )}
          <Button kind="quiet" icon={X} aria-label="Dismiss" onClick={() => show(undefined)} />
        </div>
      )}
    </div>
  );
}
