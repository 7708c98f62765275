// Documents are never changed in place: stages share them.
import { MAX_NESTING } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { type Document, fieldOf, isDocument, isList, isPosition, nextField, type Path, setField } from "./values.ts";

export function parsePath(text: string): Path {
  const path = text.split(".");
  if (path.length > MAX_NESTING) throw invalid(`a path has at most ${MAX_NESTING} parts`);
  return path;
}

/** What `$path` means in an expression: a list on the way gives a list. A number picks one item. */
export function valueAt(value: unknown, path: Path, at = 0): unknown {
  if (at === path.length) return value;
  if (isDocument(value)) {
    const [key, next] = nextField(value, path, at);
    return valueAt(fieldOf(value, key), path, next);
  }
  if (!isList(value)) return undefined;
  if (isPosition(path[at]!)) return valueAt(value[Number(path[at])], path, at + 1);
  return value.map((item) => valueAt(item, path, at)).filter((item) => item !== undefined);
}

/** A copy with one field set, or without it where `value` is undefined. */
export function withField(document: Document, key: string, value: unknown): Document {
  const copy = { ...document };
  if (value === undefined) delete copy[key];
  else setField(copy, key, value);
  return copy;
}

/** The same for a path. Where it meets a list, each item takes the rest of the path. */
export function withPath(document: Document, path: Path, value: unknown, at = 0): Document {
  const [key, next] = nextField(document, path, at);
  if (next === path.length) return withField(document, key, value);
  const within = (inner: unknown): unknown => {
    if (isList(inner)) return inner.map(within);
    if (isDocument(inner)) return withPath(inner, path, value, next);
    return value === undefined ? inner : withPath({}, path, value, next);
  };
  return withField(document, key, within(fieldOf(document, key)));
}

/** The value that `withPath` would replace: it is reached through documents alone. */
export function ownValueAt(value: unknown, path: Path, at = 0): unknown {
  if (at === path.length) return value;
  if (!isDocument(value)) return undefined;
  const [key, next] = nextField(value, path, at);
  return ownValueAt(fieldOf(value, key), path, next);
}
