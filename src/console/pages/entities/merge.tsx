import { Merge } from "lucide-react";
import { useState } from "react";
import { merge } from "../../api/edits.ts";
import type { Entity, EntitySummary } from "../../api/types.ts";
import { ActDialog, type Plan } from "../../records/act-dialog.tsx";
import { nameOf } from "../../records/origin.tsx";
import { counted } from "../../ui/format.ts";
import { EntityChoice } from "./choice.tsx";
import { Details } from "./details.tsx";

const planOf = (entity: Entity, other: EntitySummary): Plan => ({
  key: other.id,
  act: merge(entity.id, other.id),
  before: ({ entities: [merged] }) => `They would be one entity of ${counted(merged!.size, "record")}.`,
  after: ({ entities: [merged] }) => `Merged with ${nameOf(other)}: one entity of ${counted(merged!.size, "record")}.`,
});

export function MergeDialog({ entity, onClose }: { entity: Entity; onClose: () => void }) {
  const [chosen, choose] = useState<EntitySummary>();
  return (
    <ActDialog
      wide
      title={`Merge ${nameOf(entity)} with another entity`}
      verb="Merge"
      icon={Merge}
      plan={chosen && planOf(entity, chosen)}
      onClose={onClose}
    >
      <p className="muted">
        <Details entity={entity} />
      </p>
      <EntityChoice besides={entity} onChoose={choose} />
    </ActDialog>
  );
}
