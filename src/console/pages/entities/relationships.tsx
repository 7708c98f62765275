import { keepPreviousData } from "@tanstack/react-query";
import { Route } from "lucide-react";
import { useState } from "react";
import type { Neighbourhood } from "../../../client/types.ts";
import { path } from "../../api/client.ts";
import { useGet, useSchemaName } from "../../api/queries.ts";
import type { Entity } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { Button, Segments } from "../../ui/controls.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { counted, number } from "../../ui/format.ts";
import { useParam } from "../../ui/hooks.ts";
import { Card, Scroll } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { EntityChoice } from "./choice.tsx";
import { Connection, EntityLink, Gaps, Way } from "./connection.tsx";
import { Drawing, neighboursOf } from "./neighbourhood.tsx";

const MOST_DRAWN = 30;
const [LISTED_FIRST, MOST_LISTED] = [100, 1000];
const DEPTHS = [1, 2, 3].map((steps) => [String(steps), counted(steps, "step")] as const);

function Neighbours({ found, onCompare }: { found: Neighbourhood; onCompare: (id: string) => void }) {
  const neighbours = neighboursOf(found.items);
  if (neighbours.length === 0) return <p className="muted">No rule, reference or open review relates it to another.</p>;
  return (
    <div className="columns related">
      <div>
        <Drawing centre={found.items[0]!.from} neighbours={neighbours.slice(0, MOST_DRAWN)} />
        {neighbours.length > MOST_DRAWN && <p className="muted small">The first {MOST_DRAWN} are drawn.</p>}
      </div>
      <Scroll label="Related entities">
        <ol className="neighbours">
          {neighbours.map((ways) => {
            const [{ entityId, b }] = ways;
            return (
              <li key={entityId}>
                <div className="row spread">
                  <EntityLink id={entityId} label={nameOf(b)} />
                  <Button
                    kind="quiet"
                    icon={Route}
                    aria-label={`Compare with ${nameOf(b)}`}
                    title="Compare"
                    onClick={() => onCompare(entityId)}
                  />
                </div>
                {ways.map((way, at) => (
                  <Way key={at} step={way} />
                ))}
              </li>
            );
          })}
        </ol>
      </Scroll>
    </div>
  );
}

export function Relationships({ entity }: { entity: Entity }) {
  const [depth, setDepth] = useParam("depth", "1");
  const [other, setOther] = useParam("to");
  const [limit, setLimit] = useState(LISTED_FIRST);
  const [isChoosing, setChoosing] = useState(false);
  const related = useGet<Neighbourhood>(
    path`/entities/${entity.id}/related`,
    { schema: useSchemaName(), depth, limit },
    { placeholderData: keepPreviousData },
  );
  return (
    <>
      <Card title="Relationships">
        <div className="stack">
          <div className="row spread walk-controls">
            <Segments label="How far" value={depth} choices={DEPTHS} onChange={setDepth} />
            <Button icon={Route} onClick={() => setChoosing(true)}>
              Compare with…
            </Button>
          </div>
          <Loaded query={related}>
            {(found) => (
              <>
                <Gaps walk={found} />
                <Neighbours found={found} onCompare={setOther} />
                {found.next !== null && (
                  <div className="row spread muted small">
                    These are the nearest {number(found.items.length)} of {counted(found.total, "relationship")}.
                    {limit < MOST_LISTED && <Button onClick={() => setLimit(MOST_LISTED)}>Show more</Button>}
                  </div>
                )}
              </>
            )}
          </Loaded>
        </div>
      </Card>
      {other && <Connection key={other} entity={entity} otherId={other} onClose={() => setOther("")} />}
      {isChoosing && <CompareDialog entity={entity} onChoose={setOther} onClose={() => setChoosing(false)} />}
    </>
  );
}

function CompareDialog({
  entity,
  onChoose,
  onClose,
}: {
  entity: Entity;
  onChoose: (id: string) => void;
  onClose: () => void;
}) {
  const [chosen, choose] = useState<{ id: string }>();
  const compare = () => {
    onChoose(chosen!.id);
    onClose();
  };
  return (
    <Dialog
      wide
      title={`Compare ${nameOf(entity)} with another entity`}
      onClose={onClose}
      actions={
        <Button kind="primary" icon={Route} disabled={!chosen} onClick={compare}>
          Compare
        </Button>
      }
    >
      <EntityChoice besides={entity} onChoose={choose} />
    </Dialog>
  );
}
