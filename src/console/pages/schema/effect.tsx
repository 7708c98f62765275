import { Plus, Slash } from "lucide-react";
import { Fragment } from "react";
import { useSchemaName, useStats } from "../../api/queries.ts";
import type { Effect } from "../../api/types.ts";
import { nameOf, Origin } from "../../records/origin.tsx";
import { counted, number } from "../../ui/format.ts";
import { Scroll } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";

const RECORDS_SHOWN = 3;

function Changes({ noun, changes: { total, items } }: { noun: "merge" | "split"; changes: Effect["merges"] }) {
  if (total === 0) return null;
  const Between = noun === "merge" ? Plus : Slash;
  return (
    <section>
      <h3>
        {counted(total, noun)} {items.length < total && <span className="muted">(the first {items.length})</span>}
      </h3>
      {items.map(({ parts }) => (
        <div className="parts" key={parts[0]![0]!._id}>
          {parts.map((records, at) => (
            <Fragment key={at}>
              {at > 0 && <Between />}
              <ul>
                {records.slice(0, RECORDS_SHOWN).map((record) => (
                  <li key={record._id}>
                    {nameOf(record)} <Origin of={record} />
                  </li>
                ))}
                {records.length > RECORDS_SHOWN && <li className="muted small">and more</li>}
              </ul>
            </Fragment>
          ))}
        </div>
      ))}
    </section>
  );
}

export function EffectOfDraft({ effect: { sampled, entities, merges, splits } }: { effect: Effect }) {
  const stored = useStats(useSchemaName()).data?.records ?? sampled;
  const among =
    sampled < stored
      ? `In a sample of ${number(sampled)} of the ${number(stored)} records`
      : `Among all ${counted(sampled, "record")}`;
  if (merges.total + splits.total === 0) return <Notice tone="good">{among}, no entity would merge or split.</Notice>;
  return (
    <>
      <Notice tone="accent">
        {among}, {counted(entities.before, "entity", "entities")} would become <strong>{number(entities.after)}</strong>
        . Decisions that people made are kept.
      </Notice>
      <Scroll label="Entities that would change" tall>
        <div className="stack">
          <Changes noun="merge" changes={merges} />
          <Changes noun="split" changes={splits} />
        </div>
      </Scroll>
    </>
  );
}
