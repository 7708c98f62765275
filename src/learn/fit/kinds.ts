// The kinds of pair that are no match. With strangers alone, EM would take housemates or namesakes for the matches.
import { isPersonName, isThingName, ROLES, type Role } from "../roles.ts";

/**
 * How a field behaves in a kind of pair: as between strangers; shared, as in a match; similar but never nearly the
 * same; the same by coincidence, and so mostly for common values; or in whatever way the data shows.
 */
export type Tie = "chance" | "shared" | "similar" | "coincidence" | "open";

export interface Kind {
  name: string;
  /** By field. */
  ties: Tie[];
  /** How many such pairs to expect for each match, before the data is seen. */
  odds: number;
}

type Ties = Partial<Record<Role, Tie>>;

interface Recipe {
  name: string;
  odds: number;
  ties: Ties;
  /** The kind is told from strangers by one of the first roles, and from matches by one of the second. */
  needs: [Role[], Role[]];
}

const all = (tie: Tie, ...roles: Role[]): Ties => Object.fromEntries(roles.map((role) => [role, tie]));
const AREA: Role[] = ["postcode", "place", "point", "country"];
const HOME: Role[] = ["address", "postcode", "point", "phone"];
const PERSONAL: Role[] = ["givenName", "personName", "birthDate"];
const THING: Role[] = ["companyName", "title"];
const UNIQUE: Role[] = ["birthDate", "identifier", "address", "postcode", "phone", "point"];

const OF_PEOPLE: Recipe[] = [
  {
    name: "housemates",
    odds: 1,
    ties: { ...all("shared", ...AREA, ...HOME, "surname"), personName: "similar", email: "open", url: "open" },
    needs: [HOME, PERSONAL],
  },
  {
    name: "neighbours",
    odds: 3,
    ties: { ...all("shared", ...AREA), address: "open", phone: "similar" },
    needs: [
      ["address", "postcode", "point"],
      [...PERSONAL, "surname"],
    ],
  },
  {
    name: "namesakes",
    odds: 0.3,
    ties: { ...all("coincidence", "givenName", "surname", "personName"), gender: "shared", email: "open" },
    needs: [["surname", "personName"], UNIQUE],
  },
  {
    name: "same given name",
    odds: 3,
    ties: { givenName: "coincidence", gender: "shared", email: "similar" },
    needs: [["givenName"], ["surname"]],
  },
  {
    name: "same surname",
    odds: 3,
    ties: { surname: "coincidence", email: "open" },
    needs: [["surname"], ["givenName"]],
  },
];

const OF_THINGS: Recipe[] = [
  {
    name: "same building",
    odds: 0.2,
    ties: all("shared", ...AREA, "address"),
    needs: [["address"], THING],
  },
  {
    name: "nearby",
    odds: 3,
    ties: { ...all("shared", ...AREA), ...all("similar", "address", "phone") },
    needs: [["address", "postcode", "point"], THING],
  },
  {
    name: "branches",
    odds: 1,
    ties: {
      ...all("shared", ...THING),
      ...all("open", "phone", "url", "email", "identifier", "postcode"),
      address: "similar",
    },
    needs: [THING, ["address"]],
  },
  {
    name: "branches",
    odds: 1,
    ties: { ...all("shared", ...THING), ...all("open", "url", "email") },
    needs: [THING, ["phone", "postcode"]],
  },
  {
    name: "same name elsewhere",
    odds: 0.3,
    ties: { title: "shared", place: "chance" },
    needs: [["title"], ["point"]],
  },
];

/** No field sets these apart from matches but a lesser likeness of name, so it takes several to find them. */
const LOOK_ALIKES: Recipe = {
  name: "look-alikes",
  odds: 3,
  ties: { ...all("similar", ...THING, "identifier", "address"), ...all("open", "url", "email", "postcode") },
  needs: [THING, THING],
};

/** Descriptions go together, as a venue does with its years, and would else add up to evidence. */
const SAME_SORT: Recipe = {
  name: "same sort",
  odds: 30,
  ties: all("open", "url", "postcode"),
  needs: [THING, ["text", "label"]],
};

/** Strangers come first. */
export function nonMatchKinds(roles: Role[], isThin: boolean): Kind[] {
  const has = (some: Role[]) => some.some((role) => roles.includes(role));
  const recipes = [
    ...(roles.some(isPersonName) ? OF_PEOPLE : []),
    ...(roles.some(isThingName) ? OF_THINGS : []),
    ...(isThin ? [] : [LOOK_ALIKES, SAME_SORT]),
  ].filter(({ needs }) => needs.every(has));
  // Of two recipes for one kind, the first has the better fields to go by.
  const distinct = recipes.filter((recipe) => recipes.find(({ name }) => name === recipe.name) === recipe);
  const isPersonal = (role: Role) => role === "gender" || role === "middleName";
  const tieOf = (ties: Ties, role: Role): Tie =>
    ties[role] ?? (ROLES[role].isWeak && !isPersonal(role) ? "open" : "chance");
  return [
    { name: "strangers", ties: roles.map(() => "chance"), odds: Infinity },
    ...distinct.map(({ name, odds, ties }) => ({ name, odds, ties: roles.map((role) => tieOf(ties, role)) })),
  ];
}
