import { Fragment, type ReactNode } from "react";
import { path } from "../../api/client.ts";
import { useGet } from "../../api/queries.ts";
import type { EntityHistory } from "../../api/types.ts";
import { Origin } from "../../records/origin.tsx";
import { counted, time } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";

const EVENTS_READ = 50;
const RECORDS_NAMED = 4;

interface Moment {
  at: Date;
  title: string;
  detail?: ReactNode;
}

function titleOf({ type, added, removed, retired, from, overrides }: EntityHistory["events"][number]): string {
  if (type === "updated" && overrides?.length) {
    return overrides
      .map(
        ({ field, by, withdrawn }) =>
          `${withdrawn ? `Correction of ${field} withdrawn` : `${field} corrected`} by ${by}`,
      )
      .join("; ");
  }
  if (type === "merged") return `Merged, which retired the id ${retired?.join(" and the id ") ?? ""}`;
  if (type === "split") return `Split from ${from?.join(", ") ?? ""}`;
  if (type !== "updated") return type === "created" ? "Created" : "Emptied";
  if (added.length + removed.length === 0) return "A record was changed";
  return removed.length === 0
    ? `Gained ${counted(added.length, "record")}`
    : added.length === 0
      ? `Lost ${counted(removed.length, "record")}`
      : "Regrouped";
}

function momentsOf({ events, decisions, records }: EntityHistory): Moment[] {
  const named = (lead: string, ids: string[]) =>
    ids.length > 0 && (
      <>
        <span className="muted">{lead}</span>
        {ids.slice(0, RECORDS_NAMED).map((id) => {
          const record = records.find(({ _id }) => _id === id);
          return (
            <Fragment key={id}>
              {record ? <Origin of={record} /> : <span className="missing">a deleted record</span>}
            </Fragment>
          );
        })}
        {ids.length > RECORDS_NAMED && <span className="muted">and {ids.length - RECORDS_NAMED} more</span>}
      </>
    );
  return [
    ...events.map((event) => ({
      at: event.at,
      title: titleOf(event),
      detail: (
        <>
          {event.overrides?.map(({ note }) => note).join(" ")}
          {named("In:", event.added)}
          {named("Out:", event.removed)}
        </>
      ),
    })),
    ...decisions.flatMap(({ a, b, verdict, by, at, note, withdrawnAt, withdrawnBy }) => {
      const detail = named(note ? `${note}:` : "Records:", [a, b]);
      const made = { at, title: `Called ${verdict === "same" ? "the same" : "different"} by ${by}`, detail };
      return withdrawnAt
        ? [{ at: withdrawnAt, title: `Decision withdrawn by ${withdrawnBy ?? ""}`, detail }, made]
        : [made];
    }),
  ].toSorted((x, y) => Number(new Date(y.at)) - Number(new Date(x.at)));
}

export function History({ id }: { id: string }) {
  const history = useGet<EntityHistory>(path`/entities/${id}/history`, { limit: EVENTS_READ });
  return (
    <Card title="History" note={history.data?.events.length === EVENTS_READ && `The latest ${EVENTS_READ} changes.`}>
      <Loaded query={history}>
        {(data) => (
          <ol className="timeline">
            {momentsOf(data).map(({ at, title, detail }, place) => (
              <li key={place}>
                <div className="row spread">
                  <strong>{title}</strong>
                  <span className="muted small numeric">{time(at)}</span>
                </div>
                <div className="row wrap small">{detail}</div>
              </li>
            ))}
          </ol>
        )}
      </Loaded>
    </Card>
  );
}
