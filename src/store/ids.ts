/** Each schema numbers its things in a range of its own: see migrations/0001_matching.sql. */
const SPAN = 2 ** 36;

/** The number just before a schema's first id. */
export const idFloor = (schemaId: number): number => schemaId * SPAN;

export const idRange = (schemaId: number): [number, number] => [idFloor(schemaId), idFloor(schemaId + 1) - 1];

export const schemaIdOf = (id: number): number => Math.floor(id / SPAN);

/** An array of integers as PostgreSQL reads it. The driver's own conversion quotes every item, at some cost. */
export const idList = (ids: Iterable<number>): string => `{${[...ids].join(",")}}`;
