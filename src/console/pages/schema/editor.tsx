import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import { bracketMatching, foldGutter, foldKeymap, indentOnInput } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { type Ref, useEffect, useEffectEvent, useImperativeHandle, useRef } from "react";
import type { Finding } from "../../api/types.ts";
import { editorTheme } from "./editor-theme.ts";

export interface EditorHandle {
  goTo(line: number): void;
  /** One step that Ctrl+Z takes back. */
  replace(text: string): void;
}

interface EditorProps {
  ref: Ref<EditorHandle>;
  initial: string;
  readOnly: boolean;
  findings: { errors: Finding[]; warnings: Finding[] } | undefined;
  onChange: (text: string) => void;
}

function rangeOf({ state: { doc } }: EditorView, line: number) {
  const { from, to, text } = doc.line(Math.min(Math.max(1, line), doc.lines));
  return { from: from + text.length - text.trimStart().length, to };
}

export function Editor({ ref, initial, readOnly, findings, onChange }: EditorProps) {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const changed = useEffectEvent(onChange);

  const create = useEffectEvent(() => {
    // In a shadow root CodeMirror adopts its style sheets, where it would otherwise need inline styles.
    const root = host.current!.shadowRoot ?? host.current!.attachShadow({ mode: "open" });
    const extensions = [
      [
        lineNumbers(),
        foldGutter({ openText: "▾", closedText: "▸" }),
        history(),
        json(),
        bracketMatching(),
        indentOnInput(),
        editorTheme,
      ],
      keymap.of([...defaultKeymap, ...historyKeymap, ...foldKeymap]),
      EditorState.readOnly.of(readOnly),

      EditorView.contentAttributes.of({ "aria-label": "The schema’s text", tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && changed(state.doc.toString())),
    ];
    return new EditorView({ root, parent: root, doc: initial, extensions });
  });
  useEffect(() => {
    const created = (view.current = create());
    return () => created.destroy();
  }, []);

  useEffect(() => {
    const editor = view.current!;
    const marked = (severity: "error" | "warning", list: Finding[] = []) =>
      list.map(({ line, message }) => ({ ...rangeOf(editor, line), severity, message }));
    editor.dispatch(
      setDiagnostics(editor.state, [...marked("error", findings?.errors), ...marked("warning", findings?.warnings)]),
    );
  }, [findings]);

  useImperativeHandle(ref, () => ({
    goTo(line) {
      const { from } = rangeOf(view.current!, line);
      view.current!.dispatch({
        selection: { anchor: from },
        effects: EditorView.scrollIntoView(from, { y: "center" }),
      });
      view.current!.focus();
    },
    replace: (insert) => view.current!.dispatch({ changes: { from: 0, to: view.current!.state.doc.length, insert } }),
  }));
  return <div className="editor" ref={host} />;
}
