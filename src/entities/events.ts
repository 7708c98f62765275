export const EVENT_TYPES = ["created", "updated", "merged", "split", "deleted"] as const;

export interface EntityEvent {
  type: (typeof EVENT_TYPES)[number];
  entity: number;
  /** For `merged`, the ids that were retired; for `split`, the entities that the records left. */
  related: number[];
  /** The records that joined and left the entity. */
  added: number[];
  removed: number[];
  /** For `updated`: the records that stayed, and whose content changed. */
  edited?: number[] | null;
  /** For `updated`: each record's id, and its sequence in the entity before and after, or 0. See `versionsOf`. */
  versions?: number[] | null;
}

/** Each event of an entity names all its versions, so without a bound the feed would grow with the square of its size. */
const MOST_RECORDS_WITH_VERSIONS = 200;

export interface Move {
  record: number;
  from: number | undefined;
  to: number | undefined;
  /** The record's sequence before and after. They differ where its content changed. */
  was: number | undefined;
  is: number | undefined;
}

/** Notes on each `updated` event what it takes to tell, later, which golden fields changed. */
function noteVersions(events: Map<number, EntityEvent>, moves: Move[]): void {
  for (const { record, from, to, was, is } of moves) {
    for (const entity of from === to ? [to] : [from, to]) {
      const event = entity === undefined ? undefined : events.get(entity);
      if (event?.type !== "updated") continue;
      event.edited ??= [];
      if (from === to && was !== is) event.edited.push(record);
      if (event.versions === null) continue;
      const length = (event.versions ??= []).push(record, from === entity ? was! : 0, to === entity ? is! : 0);
      if (length > 3 * MOST_RECORDS_WITH_VERSIONS) event.versions = null;
    }
  }
}

/** The versions of records that made the entity before an event, and those that made it after. */
export function versionsOf(versions: number[]): { record: number; sequence: number }[][] {
  return [1, 2].map((side) =>
    versions.flatMap((record, at) =>
      at % 3 === 0 && versions[at + side] !== 0 ? [{ record, sequence: versions[at + side]! }] : [],
    ),
  );
}

/** One event for each entity that changed. `moves` has every record of these entities; `retired` leads to survivors. */
export function eventsOf(moves: Move[], retired: Map<number, number>): EntityEvent[] {
  const before = new Set(moves.map((move) => move.from));
  const after = new Set(moves.map((move) => move.to));
  const events = new Map<number, EntityEvent>();
  const eventOn = (entity: number): EntityEvent => {
    let event = events.get(entity);
    if (!event) {
      const type = !before.has(entity) ? "created" : after.has(entity) || retired.has(entity) ? "updated" : "deleted";
      events.set(entity, (event = { type, entity, related: [], added: [], removed: [] }));
    }
    return event;
  };

  for (const { record, from, to, was, is } of moves) {
    if (from === to) {
      if (was !== is && to !== undefined) eventOn(to);
      continue;
    }
    if (from !== undefined && (to === undefined || retired.get(from) !== to)) eventOn(from).removed.push(record);
    if (to === undefined) continue;
    const event = eventOn(to);
    event.added.push(record);
    if (from === undefined || before.has(to)) continue;
    event.type = "split";
    if (!event.related.includes(from)) event.related.push(from);
  }
  for (const [id, survivor] of retired) {
    if (!before.has(id)) continue;
    const event = eventOn(survivor);
    // A part that split off may also take in a whole entity. Those that it merely left live on.
    if (event.type !== "merged") event.related = [];
    event.type = "merged";
    event.related.push(id);
  }
  noteVersions(events, moves);
  // What an entity loses as it is retired is told before its merge.
  return [...events.values()].sort((x, y) => Number(retired.has(y.entity)) - Number(retired.has(x.entity)));
}
