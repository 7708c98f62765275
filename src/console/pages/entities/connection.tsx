// Two entities: the path from one to the other, and why they are not one.
import { X } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import { Link } from "react-router";
import type { Path, WhyNot } from "../../../client/types.ts";
import { path } from "../../api/client.ts";
import { useGet, useOutline, useSchemaName } from "../../api/queries.ts";
import type { Entity, Verdict } from "../../api/types.ts";
import { Evidence } from "../../records/evidence.tsx";
import { nameOf } from "../../records/origin.tsx";
import { entityPage } from "../../ui/addresses.ts";
import { Badge, Button, Select } from "../../ui/controls.tsx";
import { Card } from "../../ui/layout.tsx";
import { Loaded, Notice } from "../../ui/states.tsx";
import { typeName } from "./neighbourhood.tsx";

const MOST_HOPS = 6;

const REASONS: Record<WhyNot["reason"], string> = {
  "no shared key": "No shared key.",
  score: "The score.",
  different: "A person's decision.",
  conflict: "Held back by a conflict.",
  unique: "Held back by a source without duplicates.",
  cohesion: "Held back, as the entities disagree.",
  ambiguous: "Held back as ambiguous.",
  "same entity": "",
  pending: "",
};

export const EntityLink = ({ id, label }: { id: string; label: string }) => (
  <Link to={entityPage(useSchemaName(), id)}>{label}</Link>
);

/** One relationship, told of the entity that it leads to. */
export function Way({ step: { type, direction, a, why } }: { step: Omit<Path["steps"][number], "to"> }) {
  const badge = <Badge tone={type === "possible" ? "warn" : "accent"}>{typeName(type)}</Badge>;
  return (
    <p className="small">
      {direction === "in" ? (
        <>
          has {nameOf(a)} as its {badge}
        </>
      ) : (
        <>
          {badge} {direction ? "of" : "with"} {nameOf(a)}
        </>
      )}
      <span className="muted why">{why}</span>
    </p>
  );
}

export const Gaps = ({ walk }: { walk: Pick<Path, "cut" | "rebuilding"> }) => (
  <>
    {walk.cut && (
      <Notice tone="warn">There were too many relationships to follow them all, so some are missing.</Notice>
    )}
    {walk.rebuilding && <Notice tone="warn">The schema is being rebuilt, so some relationships may be missing.</Notice>}
  </>
);

function Chain({ entity, other }: { entity: Entity; other: Entity }) {
  const found = useGet<Path>("/paths", { from: entity.id, to: other.id, maxHops: MOST_HOPS });
  return (
    <Loaded query={found}>
      {(walk) => (
        <>
          <Gaps walk={walk} />
          {walk.entities.length === 0 ? (
            <p className="muted">No chain of up to {MOST_HOPS} relationships was found between them.</p>
          ) : (
            <ol className="path" aria-label="The path">
              <li>
                <strong>{nameOf(entity)}</strong>
              </li>
              {walk.steps.map((step) => (
                <li key={step.to} className={step.type === "possible" ? "doubtful" : undefined}>
                  <EntityLink id={step.to} label={nameOf(step.to === other.id ? other : step.b)} />
                  <Way step={step} />
                </li>
              ))}
            </ol>
          )}
        </>
      )}
    </Loaded>
  );
}

function RecordChoice({ of, value, onChange }: { of: Entity; value: string; onChange: (id: string) => void }) {
  const choices = of.records.map(({ _id, system, key, label }) => [_id, `${system} ${key}: ${label}`] as const);
  return <Select label={`Record of ${nameOf(of)}`} value={value} choices={choices} onChange={onChange} />;
}

function WhyApart({ entity, other }: { entity: Entity; other: Entity }) {
  const [chosen, choose] = useState<string[]>([]);
  const [a, b] = [entity, other].map(
    ({ records }, at) => (records.find(({ _id }) => _id === chosen[at]) ?? records[0]!)._id,
  ) as [string, string];
  const answer = useGet<Verdict & Pick<WhyNot, "reason" | "detail">>(path`/records/${a}/why-not/${b}`);
  const rules = useOutline().data?.rules ?? [];
  return (
    <>
      <RecordChoice of={entity} value={a} onChange={(id) => choose([id, b])} />
      <RecordChoice of={other} value={b} onChange={(id) => choose([a, id])} />
      <Loaded query={answer}>
        {(verdict) => (
          <>
            <Notice tone="accent">
              <strong>{REASONS[verdict.reason]}</strong> {verdict.detail}
            </Notice>
            <Evidence verdict={verdict} rules={rules} />
          </>
        )}
      </Loaded>
    </>
  );
}

export function Connection({ entity, otherId, onClose }: { entity: Entity; otherId: string; onClose: () => void }) {
  const found = useGet<Entity>(path`/entities/${otherId}`, { schema: useSchemaName() });
  const top = useRef<HTMLDivElement>(null);
  useEffect(() => top.current!.focus(), []);
  return (
    <div ref={top} tabIndex={-1} className="connection">
      <Card
        title={`Compared with ${found.data ? nameOf(found.data) : "another entity"}`}
        actions={<Button kind="quiet" icon={X} aria-label="Close the comparison" onClick={onClose} />}
      >
        <Loaded query={found}>
          {(other) => (
            <div className="columns related">
              <div className="stack">
                <h3>How are they connected?</h3>
                <Chain entity={entity} other={other} />
              </div>
              <div className="stack">
                <h3>Why are they not one?</h3>
                <WhyApart entity={entity} other={other} />
              </div>
            </div>
          )}
        </Loaded>
      </Card>
    </div>
  );
}
