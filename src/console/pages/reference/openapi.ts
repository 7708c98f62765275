// As much of OpenAPI 3.1 as the reference page shows.

export interface Shape {
  $ref?: string;
  type?: string | string[];
  enum?: unknown[];
  const?: unknown;
  default?: unknown;
  items?: Shape;
  properties?: Record<string, Shape>;
  required?: string[];
  anyOf?: Shape[];
  oneOf?: Shape[];
  allOf?: Shape[];
}

export interface Content {
  description?: string;
  content?: Record<string, { schema?: Shape }>;
}

export interface Operation {
  summary?: string;
  tags?: string[];
  "x-role"?: string;
  parameters?: { name: string; in: string; required?: boolean; description?: string; schema?: Shape }[];
  requestBody?: Content;
  responses?: Record<string, Content>;
}

export interface OpenApi {
  info: { version: string };
  paths: Record<string, Record<string, Operation>>;
  components?: { schemas?: Record<string, Shape> };
}

const LEVELS_SPELLED_OUT = 3;

/** A shape written as a TypeScript type, which is shorter to read than its JSON Schema. */
export function typeText(shape: Shape, api: OpenApi, level = 0): string {
  const text = (inner: Shape) => typeText(inner, api, level);
  if (shape.$ref) {
    const name = shape.$ref.split("/").at(-1)!;
    const named = api.components?.schemas?.[name];
    return named?.properties && level < LEVELS_SPELLED_OUT ? text(named) : name;
  }
  const values = shape.enum ?? (shape.const === undefined ? undefined : [shape.const]);
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  const combined = (shape.anyOf ?? shape.oneOf)?.map(text).join(" | ") ?? shape.allOf?.map(text).join(" & ");
  if (combined) return combined;
  if (shape.items) return `Array<${text(shape.items)}>`;
  if (!shape.properties) return [shape.type ?? "any"].flat().join(" | ");
  const indent = "  ".repeat(level);
  const lines = Object.entries(shape.properties).map(
    ([name, inner]) =>
      `${indent}  ${name}${shape.required?.includes(name) ? "" : "?"}: ${typeText(inner, api, level + 1)}\n`,
  );
  return `{\n${lines.join("")}${indent}}`;
}
