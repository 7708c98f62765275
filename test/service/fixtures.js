import { createHash } from "node:crypto";
import { flatDefinition, rule } from "../support/schemas.js";

/** Identifiers that score 100 with themselves and 0 with each other. */
export const code = (n) => createHash("sha256").update(String(n)).digest("hex").slice(0, 14);
export const [X, Y, Z, W] = ["x", "y", "z", "w"].map(code);

const CODES = { a: "MatchIdentifier", b: "MatchIdentifier", c: "MatchIdentifier" };

/** A table T of id and the identifiers a, b and c. */
export const codes = (name, rules, settings = {}) =>
  flatDefinition(name, CODES, { Rules: rules.map((each, order) => ({ ...each, order })), ...settings });

/** Equal in a, or equal in b. */
export const EITHER = [rule(["a"]), rule(["b"])];
/** Equal in a and b is a match, and in one of them a review. */
export const HALF_IS_REVIEW = [rule(["a", "b"], { lowScore: 50 })];

export const CSV = { "content-type": "text/csv" };

/** Gives each test a schema of its own on one server, with the routes bound to it. */
export function schemasOn(server) {
  let count = 0;
  return async (rules, settings) => {
    const name = `s${++count}`;
    await server.put(`/schemas/${name}`, codes(name, rules, settings));
    const at = (route) => `${route}${route.includes("?") ? "&" : "?"}schema=${name}`;
    return {
      name,
      get: (route) => server.get(at(route)),
      post: (route, body, headers) => server.post(at(route), body, headers),
      delete: (route) => server.delete(at(route)),
      send: (method, route, body, headers) => server.send(method, at(route), body, headers),
      index: (records) => server.index(name, records),
      groups: () => server.groups(name),
      settled: () => server.settled(name),
      reviews: async (query = "") => (await server.get(at(`/review?${query}`))).items,
      entityOf: async ({ _id }) => (await server.get(at(`/records/${_id}`))).entityId,
      decide: async (a, b, verdict, more) =>
        (await server.post(at("/decisions"), { a: a._id, b: b._id, verdict, ...more })).decision,
    };
  };
}

/** Every item of a list, page by page. */
export async function allPages(get, route, parameter = "cursor") {
  const items = [];
  for (let next; ;) {
    const page = await get(next ? `${route}&${parameter}=${next}` : route);
    items.push(...page.items);
    if (!(next = page.next)) return items;
  }
}

/** Applies events to a map of each record's entity. */
export function replay(events, entityOf = new Map()) {
  for (const { entityId, added, removed } of events) {
    for (const _id of removed) if (entityOf.get(_id) === entityId) entityOf.delete(_id);
    for (const _id of added) entityOf.set(_id, entityId);
  }
  return entityOf;
}
