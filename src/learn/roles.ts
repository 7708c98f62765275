// What a column can be, and what is believed of such a column before any data is seen.
import { BUILTIN_CLASSES, installedClasses } from "../engine/classes/registry.ts";
import type { ComparisonMethod } from "../schema/learned-model.ts";
import type { MatchClassName } from "../schema/types.ts";

export interface RoleTraits {
  purposeName: string;
  inWords: string;
  matchClass: MatchClassName;
  method: ComparisonMethod;
  /** The shares of true matches whose values are the same, and near. The rest are as alike as strangers'. */
  same: number;
  near: number;
  /** The share of strangers whose values are the same. */
  byChance: number;
  /** The score at which this field alone makes a match as likely as not. Unset where it never does. */
  evenAt?: number;
  /** The greatest share of true matches whose values may have next to nothing in common. */
  mostUnlike?: number;
  /** It describes an entity, but does little to tell it from others. */
  isWeak?: true;
}

function role(
  purposeName: string,
  inWords: string,
  matchClass: MatchClassName,
  [same, near, byChance]: [number, number, number],
  more: Partial<RoleTraits> = {},
): RoleTraits {
  return { purposeName, inWords, matchClass, method: "class", same, near, byChance, ...more };
}

const weak = { isWeak: true } as const;
const nameOfThing = { method: "words", evenAt: 65, mostUnlike: 0.05 } as const;

export const ROLES = {
  givenName: role("GivenName", "a given name", "MatchPersonName", [0.68, 0.26, 0.005]),
  middleName: role("MiddleName", "a middle name", "MatchPersonName", [0.6, 0.25, 0.03], weak),
  surname: role("Surname", "a surname", "MatchPersonName", [0.75, 0.2, 0.002]),
  secondSurname: role("SecondSurname", "a second surname", "MatchPersonName", [0.75, 0.2, 0.01], weak),
  personName: role("PersonName", "a person's name", "MatchPersonName", [0.5, 0.46, 2e-5], {
    evenAt: 90,
    mostUnlike: 0.02,
  }),
  companyName: role("CompanyName", "an organisation's name", "MatchCompanyName", [0.3, 0.66, 1e-5], nameOfThing),
  title: role("Name", "a name or title", "MatchText", [0.3, 0.66, 1e-5], nameOfThing),
  birthDate: role("BirthDate", "a date", "MatchDate", [0.8, 0.16, 1e-4]),
  gender: role("Gender", "a gender", "MatchString", [0.94, 0, 0.5], weak),
  identifier: role("Identifier", "an identifier", "MatchIdentifier", [0.86, 0.09, 1e-6], { evenAt: 90 }),
  code: role("Code", "a code", "MatchIdentifier", [0.6, 0.1, 0.001], weak),
  email: role("Email", "an email address", "MatchEmail", [0.65, 0.1, 1e-6], { evenAt: 90 }),
  phone: role("Phone", "a phone number", "MatchPhone", [0.6, 0.15, 1e-5], { evenAt: 90 }),
  url: role("Website", "a web address", "MatchUrl", [0.6, 0.2, 1e-4], { evenAt: 90 }),
  address: role("Address", "a street address", "MatchAddress", [0.4, 0.4, 2e-5], { evenAt: 92 }),
  postcode: role("Postcode", "a postcode", "MatchPostcode", [0.76, 0.08, 0.002]),
  point: role("Location", "a point on the map", "MatchGeo", [0.15, 0.75, 1e-4], { method: "distance" }),
  place: role("Place", "a place", "MatchString", [0.7, 0.1, 0.03], weak),
  country: role("Country", "a country", "MatchCountry", [0.85, 0, 0.3], weak),
  year: role("Year", "a year", "MatchDate", [0.8, 0.05, 0.05], weak),
  date: role("Date", "the date of an event", "MatchDate", [0.15, 0.02, 0.01], weak),
  number: role("Number", "a number", "MatchNumber", [0.2, 0.15, 0.03], weak),
  label: role("Label", "a short label", "MatchString", [0.4, 0.05, 0.1], weak),
  variant: role("Variant", "what tells variants apart", "MatchString", [0.85, 0.03, 0.15], weak),
  authors: role("Authors", "who made it", "MatchText", [0.4, 0.5, 0.001], { ...weak, method: "words" }),
  text: role("Text", "text", "MatchText", [0.15, 0.4, 0.002], { ...weak, method: "words" }),
} satisfies Record<string, RoleTraits>;

export type Role = keyof typeof ROLES;

export const isPersonName = (name: Role): boolean => ["givenName", "surname", "personName"].includes(name);
export const isThingName = (name: Role): boolean => name === "companyName" || name === "title";

/** For a column of which only the match class is known. A plug-in's class need not state one. */
export const usualRole = (matchClass: MatchClassName): Role | undefined => installedClasses().get(matchClass)?.role;

/** A plug-in's class is chosen for its own score. */
export const methodOf = (name: Role, matchClass: MatchClassName): ComparisonMethod =>
  BUILTIN_CLASSES.has(matchClass) ? ROLES[name].method : "class";

/** Where nothing names the entity, the first text does. */
export const withName = (roles: Role[]): Role[] =>
  roles.some((each) => isPersonName(each) || isThingName(each))
    ? roles
    : roles.map((each, at) => (at === roles.indexOf("text") ? "title" : each));
