import { useMutation } from "@tanstack/react-query";
import { Merge } from "lucide-react";
import { useState } from "react";
import { decisionsParting, merge } from "../../api/decisions.ts";
import { refresh } from "../../api/queries.ts";
import type { Entity, EntitySummary } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { Button } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted } from "../../ui/format.ts";
import { Failure, Notice } from "../../ui/states.tsx";
import { toast } from "../../ui/toast.tsx";
import { Details } from "./details.tsx";
import { SearchBox, useEntities } from "./search.tsx";

const CHOICES_SHOWN = 5;

export function MergeDialog({ entity, onClose }: { entity: Entity; onClose: () => void }) {
  const [typed, setTyped] = useState(entity.label.slice(0, 200));
  const [chosenId, choose] = useState<string>();
  const { list, entities, isSearching } = useEntities(typed);
  const others = entities.filter(({ id }) => id !== entity.id).slice(0, CHOICES_SHOWN);
  const chosen = others.find(({ id }) => id === chosenId);
  const parting = chosen ? decisionsParting(entity, chosen.records).length : 0;
  const { mutate, isPending, error } = useMutation({
    mutationFn: async (other: EntitySummary) =>
      toast(`Merged with ${nameOf(other)}.`, await merge(entity, other.records)),
    onSuccess: onClose,
    onSettled: refresh,
  });
  return (
    <Dialog
      wide
      title={`Merge ${nameOf(entity)} with another entity`}
      onClose={onClose}
      actions={
        <Button kind="primary" icon={Merge} disabled={!chosen} busy={isPending} onClick={() => mutate(chosen!)}>
          Merge
        </Button>
      }
    >
      <p className="muted">
        <Details entity={entity} />
      </p>
      <SearchBox value={typed} onChange={setTyped} />
      {others.length === 0 ? (
        <p className="muted" role="status">
          {isSearching ? "Searching…" : "No other entity was found. Try a part of the name."}
        </p>
      ) : (
        <div className="options" role="radiogroup" aria-label="The other entity">
          {others.map((other) => (
            <label key={other.id}>
              <input type="radio" name="other" checked={other === chosen} onChange={() => choose(other.id)} />
              <span>
                <strong>{nameOf(other)}</strong> <span className="muted small">{counted(other.size, "record")}</span>
              </span>
              <span className="muted small">
                <Details entity={other} />
              </span>
            </label>
          ))}
        </div>
      )}
      {parting > 0 && (
        <Notice tone="warn">This withdraws {counted(parting, "earlier decision")} that called them different.</Notice>
      )}
      <Failure error={error ?? list.error} />
    </Dialog>
  );
}
