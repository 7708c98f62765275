/** Text that Graphviz shows as it is: it reads backslash escapes and HTML entities even inside quotes. */
function quoted(text: string): string {
  const escaped = text
    .replace(/["\\]/g, "\\$&")
    .replaceAll("&", "&amp;")
    .replace(/\r\n?|\n/g, "\\n")
    .replace(/\p{Cc}/gu, " ");
  return `"${escaped}"`;
}

export const dotNode = (id: number, label: string, shape: "box" | "ellipse"): string =>
  `n${id} [label=${quoted(label)}, shape=${shape}];`;

export const dotEdge = (from: number, to: number, label: string): string =>
  `n${from} -> n${to} [label=${quoted(label)}];`;

export const digraph = (statements: string[]): string =>
  `digraph model {\n${statements.map((statement) => `  ${statement}\n`).join("")}}\n`;
