import type { CollectionName } from "../../store/collections/documents.ts";

export const DEFAULT_DATABASE = "default";

const LONGEST_NAME = 100;

export function nameFault(name: string): string | undefined {
  if (name.trim() === "" || name.length > LONGEST_NAME)
    return `a collection's name has 1 to ${LONGEST_NAME} characters`;
  return /[\p{Cc}\p{Cs}]/u.test(name) ? "a collection's name holds no control characters" : undefined;
}

export const isDatabaseName = (name: string): boolean => /^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_-]{0,62}$/u.test(name);

/** Schemas have one set of names. Outside the default database, a fuzzy collection's starts with its database's. */
export const schemaNameOf = ({ database, name }: CollectionName): string =>
  database === DEFAULT_DATABASE ? name : `${database}.${name}`;

/** The other database in which a schema is a collection, if its name has one. */
export function aliasOfSchema(schemaName: string): CollectionName | undefined {
  const [database = "", ...name] = schemaName.split(".");
  return name.length > 0 && isDatabaseName(database) ? { database, name: name.join(".") } : undefined;
}
