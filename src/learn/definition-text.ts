// A schema as JSON that a person can read: what fits on a line stays on one, and long lists of terms are wrapped.
const WIDTH = 120;

function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, inner]) => inner !== undefined);
  return `{ ${members.map(([name, inner]) => `${JSON.stringify(name)}: ${oneLine(inner)}`).join(", ")} }`;
}

function wrapped(items: string[], indent: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && indent.length + last.length + item.length + 3 <= WIDTH)
      lines.push(`${lines.pop()}, ${item}`);
    else lines.push(item);
  }
  return lines;
}

function laidOut(value: unknown, indent: string, taken: number): string {
  const line = oneLine(value);
  if (typeof value !== "object" || value === null || indent.length + taken + line.length < WIDTH) return line;
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string) =>
    `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value)) {
    const items = value.map((item) => laidOut(item, inner, 0));
    return block("[", value.every((item) => typeof item !== "object") ? wrapped(items, inner) : items, "]");
  }
  const members = Object.entries(value).filter(([, each]) => each !== undefined);
  return block(
    "{",
    members.map(([name, each]) => `${JSON.stringify(name)}: ${laidOut(each, inner, name.length + 4)}`),
    "}",
  );
}

export const definitionText = (definition: Record<string, unknown>): string => `${laidOut(definition, "", 0)}\n`;
