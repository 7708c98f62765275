// The documents one step away from a document: by match links, and by references `{$ref, $id}`.
import { storedMatches } from "../../service/read/stored-matches.ts";
import { collectionsHere } from "../collections/catalogue.ts";
import { openReader } from "../collections/find.ts";
import { createFinder, type Finder } from "../collections/finder.ts";
import { FuzzyCollection } from "../collections/fuzzy.ts";
import { nameFault } from "../collections/names.ts";
import { openCollection } from "../collections/open.ts";
import { parsePath, valueAt } from "../operators/paths.ts";
import { canonical, type Document, documentOfRecord, isDocument, isList, isNil } from "../operators/values.ts";
import type { Run } from "../run.ts";

export interface Located {
  collection: string;
  document: Document;
}

export interface Related extends Located {
  relType: string;
}

export interface Route {
  relType: string | undefined;
  /** The field that a reference's `$id` names. */
  idField: string;
  /** 1 follows the references that a document holds, and -1 those that lead to it. */
  direction: number;
}

interface Reference {
  field: string;
  collection: string;
  id: unknown;
}

function referencesIn(value: unknown, field = ""): Reference[] {
  if (isList(value)) return value.flatMap((item) => referencesIn(item, field));
  if (!isDocument(value)) return [];
  const { $ref, $id } = value;
  if (typeof $ref === "string" && !nameFault($ref) && !isNil($id)) return [{ field, collection: $ref, id: $id }];
  return Object.entries(value).flatMap(([key, inner]) => referencesIn(inner, field ? `${field}.${key}` : key));
}

function remembering<T>(make: (key: string) => T): (key: string) => T {
  const made = new Map<string, T>();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key)!;
}

export function createWalker(run: Run, { relType, idField, direction }: Route) {
  const isWanted = (type: string) => relType === undefined || type === relType;
  const wantedIn = (document: Document) => referencesIn(document).filter(({ field }) => isWanted(field));
  const collectionNamed = remembering((name) => openCollection(run, name));
  const finderIn = remembering((name): Finder => createFinder(run, name, [direction === 1 ? idField : "_id"]));
  let referrers: Promise<Map<string, Reference[]>> | undefined;

  /** Who refers to what. A reference may stand in any collection of the database, so all are read once. */
  async function readReferrers() {
    const byTarget = new Map<string, Reference[]>();
    for (const { name } of await collectionsHere(run)) {
      for await (const document of (await openReader(run, name)).documents({})) {
        for (const { field, collection, id } of wantedIn(document)) {
          const target = canonical([collection, id]);
          (byTarget.get(target) ?? byTarget.set(target, []).get(target)!).push({
            field,
            collection: name,
            id: document._id,
          });
        }
      }
    }
    return byTarget;
  }

  async function references({ collection, document }: Located): Promise<Reference[]> {
    if (direction === 1) return wantedIn(document);
    const target = canonical([collection, valueAt(document, parsePath(idField))]);
    return (await (referrers ??= readReferrers())).get(target) ?? [];
  }

  async function linked({ collection, document }: Located): Promise<Related[]> {
    const opened = await collectionNamed(collection);
    if (!(opened instanceof FuzzyCollection)) return [];
    const { row } = await opened.placeOne(document);
    const [matches = []] = row ? await storedMatches(run.service, opened.schema, [row]) : [];
    return matches
      .filter(({ acceptance, action }) => acceptance === "Auto-Match" && isWanted(action))
      .map(({ _id, record, action }) => ({ collection, document: documentOfRecord(_id, record), relType: action }));
  }

  return async function* (from: Located): AsyncGenerator<Related> {
    yield* await linked(from);
    for (const { field, collection, id } of await references(from)) {
      for await (const document of finderIn(collection)([[id]])) yield { collection, document, relType: field };
    }
  };
}
