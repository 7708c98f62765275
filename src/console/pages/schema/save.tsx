import { useMutation, useQuery } from "@tanstack/react-query";
import { Save } from "lucide-react";
import { call, path } from "../../api/client.ts";
import { ONCE, refresh, useSchemaName } from "../../api/queries.ts";
import type { Effect, SchemaSource } from "../../api/types.ts";
import { Button } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Failure, Progress } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { EffectOfDraft } from "./effect.tsx";

export function SaveDialog({
  source,
  onSaved,
  onClose,
}: {
  source: string;
  onSaved: (saved: SchemaSource) => void;
  onClose: () => void;
}) {
  const schema = useSchemaName();
  const preview = useQuery({
    queryKey: ["preview"],
    queryFn: ({ signal }) => call<Effect>("POST", path`/schemas/${schema}/preview`, { body: { source }, signal }),
    ...ONCE,
  });
  const saving = useMutation({
    async mutationFn() {
      await call("PUT", path`/schemas/${schema}`, { body: source });
      const saved = await call<SchemaSource>("GET", path`/schemas/${schema}/source`);
      await refresh();
      onSaved(saved);
      toast(`Saved as version ${saved.version}.`);
    },
    onSuccess: onClose,
  });
  return (
    <Dialog
      wide
      title="What saving would change"
      onClose={onClose}
      actions={
        <Button kind="primary" icon={Save} busy={saving.isPending} onClick={() => saving.mutate()}>
          Save and match again
        </Button>
      }
    >
      {preview.isFetching && <Progress label="Matching a sample under both versions" />}
      {preview.data && <EffectOfDraft effect={preview.data} />}
      <Failure error={preview.error} retry={preview.refetch} />
      <Failure error={saving.error} />
    </Dialog>
  );
}
