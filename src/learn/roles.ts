// What a column can be, and how it is compared. What is believed of each role stands in priors/priors.json.
import { BUILTIN_CLASSES, installedClasses } from "../engine/classes/registry.ts";
import type { ComparisonMethod } from "../schema/learned-model.ts";
import type { MatchClassName } from "../schema/types.ts";

export interface RoleTraits {
  purposeName: string;
  inWords: string;
  matchClass: MatchClassName;
  method: ComparisonMethod;
  /** It describes an entity, but does little to tell it from others. */
  isWeak?: true;
}

function role(
  purposeName: string,
  inWords: string,
  matchClass: MatchClassName,
  more: Partial<RoleTraits> = {},
): RoleTraits {
  return { purposeName, inWords, matchClass, method: "class", ...more };
}

const weak = { isWeak: true } as const;
const nameOfThing = { method: "name" } as const;

export const ROLES = {
  givenName: role("GivenName", "a given name", "MatchPersonName"),
  middleName: role("MiddleName", "a middle name", "MatchPersonName", weak),
  surname: role("Surname", "a surname", "MatchPersonName"),
  secondSurname: role("SecondSurname", "a second surname", "MatchPersonName", weak),
  personName: role("PersonName", "a person's name", "MatchPersonName"),
  companyName: role("CompanyName", "an organisation's name", "MatchCompanyName", nameOfThing),
  title: role("Name", "a name or title", "MatchText", nameOfThing),
  birthDate: role("BirthDate", "a date", "MatchDate"),
  gender: role("Gender", "a gender", "MatchString", weak),
  identifier: role("Identifier", "an identifier", "MatchIdentifier"),
  code: role("Code", "a code", "MatchIdentifier", weak),
  email: role("Email", "an email address", "MatchEmail"),
  phone: role("Phone", "a phone number", "MatchPhone"),
  url: role("Website", "a web address", "MatchUrl"),
  address: role("Address", "a street address", "MatchAddress"),
  postcode: role("Postcode", "a postcode", "MatchPostcode"),
  point: role("Location", "a point on the map", "MatchGeo", { method: "distance" }),
  place: role("Place", "a place", "MatchString", weak),
  country: role("Country", "a country", "MatchCountry", weak),
  year: role("Year", "a year", "MatchDate", weak),
  date: role("Date", "the date of an event", "MatchDate", weak),
  number: role("Number", "a number", "MatchNumber", weak),
  label: role("Label", "a short label", "MatchString", weak),
  variant: role("Variant", "what tells variants apart", "MatchIdentifier", weak),
  authors: role("Authors", "who made it", "MatchText", { ...weak, method: "words" }),
  text: role("Text", "text", "MatchText", { ...weak, method: "words" }),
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
