export const EVENT_TYPES = ["created", "updated", "merged", "split", "deleted"] as const;

export interface EntityEvent {
  type: (typeof EVENT_TYPES)[number];
  entity: number;
  /** For `merged`, the ids that were retired; for `split`, the entities that the records left. */
  related: number[];
  /** The records that joined and left the entity. */
  added: number[];
  removed: number[];
}

export interface Move {
  record: number;
  from: number | undefined;
  to: number | undefined;
  /** Whether the record's content changed. */
  edited: boolean;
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

  for (const { record, from, to, edited } of moves) {
    if (from === to) {
      if (edited && to !== undefined) eventOn(to);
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
    event.type = "merged";
    event.related.push(id);
  }
  // What an entity loses as it is retired is told before its merge.
  return [...events.values()].sort((x, y) => Number(retired.has(y.entity)) - Number(retired.has(x.entity)));
}
