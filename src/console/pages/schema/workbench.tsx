import { Save, Sparkles } from "lucide-react";
import { useRef, useState } from "react";
import { useMay, useSchemaName } from "../../api/queries.ts";
import type { SchemaSource } from "../../api/types.ts";
import { Badge, Button, Segments } from "../../ui/controls.tsx";
import { time } from "../../ui/format.ts";
import { useParam } from "../../ui/hooks.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Loaded, Notice } from "../../ui/states.tsx";
import { Editor, type EditorHandle } from "./editor.tsx";
import { Findings } from "./findings.tsx";
import { LearnDialog } from "./learn.tsx";
import { RemoveSchema } from "./remove.tsx";
import { SaveDialog } from "./save.tsx";
import { Trial } from "./trial.tsx";
import { sourceOf, useDraft } from "./use-draft.ts";

const VERSIONS_SHOWN = 5;

const Versions = ({ versions }: SchemaSource) => (
  <Card title="Versions">
    <ol className="timeline">
      {versions.slice(0, VERSIONS_SHOWN).map(({ version, author, at }) => (
        <li key={version}>
          <strong>Version {version}</strong>
          <div className="muted small">
            {author}, {time(at)}
          </div>
        </li>
      ))}
    </ol>
  </Card>
);

export function Workbench({ saved }: { saved: SchemaSource }) {
  const [schema, mayEdit] = [useSchemaName(), useMay("admin")];
  const { text, source, setText, status, isChanged, isOutdated, check, isValid } = useDraft(saved);
  const editor = useRef<EditorHandle>(null);
  const [view, setView] = useParam("view", "text");
  const [dialog, setDialog] = useState<"save" | "learn">();
  const close = () => setDialog(undefined);
  return (
    <Page
      title="Schema"
      lead={
        <>
          {schema}, version {saved.version} {isChanged && <Badge tone="warn">Unsaved draft</Badge>}{" "}
          {status?.status === "rebuilding" && <Badge tone="accent">Rebuilding</Badge>}
        </>
      }
      actions={
        mayEdit && (
          <>
            {isChanged && (
              <Button kind="quiet" onClick={() => editor.current!.replace(sourceOf(saved))}>
                Discard the draft
              </Button>
            )}
            <Button icon={Sparkles} onClick={() => setDialog("learn")}>
              Learn from the data…
            </Button>
            <Button kind="primary" icon={Save} disabled={!isChanged || !isValid} onClick={() => setDialog("save")}>
              Preview and save…
            </Button>
          </>
        )
      }
    >
      {status?.status === "invalid" && (
        <Notice tone="warn">
          The file {status.file} has errors, so the last good version, shown here, still serves.
          {status.errors.map(({ line, message }) => `\nLine ${line}: ${message}`)}
        </Notice>
      )}
      {isChanged && isOutdated && (
        <Notice tone="warn">
          Version {saved.version} was saved after this draft was begun. Saving the draft replaces it.
        </Notice>
      )}
      <Segments
        label="View"
        value={view}
        onChange={setView}
        choices={[
          ["text", mayEdit ? "Edit" : "Read"],
          ["try", "Try two records"],
        ]}
      />
      {view === "try" && <Trial source={mayEdit ? source : undefined} />}
      <div className="columns with-aside" hidden={view === "try"}>
        <Card flush>
          <Editor ref={editor} initial={text} readOnly={!mayEdit} findings={check.data} onChange={setText} />
        </Card>
        <div className="stack">
          {mayEdit && (
            <Card title="Checks">
              <Loaded query={check}>
                {(found) => <Findings {...found} onChoose={(line) => editor.current!.goTo(line)} />}
              </Loaded>
            </Card>
          )}
          <Versions {...saved} />
          {mayEdit && <RemoveSchema />}
        </div>
      </div>
      {dialog === "save" && <SaveDialog source={text} onSaved={(now) => setText(text, now)} onClose={close} />}
      {dialog === "learn" && (
        <LearnDialog replacesDraft={isChanged} onUse={(learned) => editor.current!.replace(learned)} onClose={close} />
      )}
    </Page>
  );
}
