// Reads the Graphviz DOT that classifierTree writes: one node or edge a line, parents first.

export interface TreeNode {
  label: string;
  /** What leads here from the parent. */
  condition: string;
  children: TreeNode[];
}

const STATEMENT = /^ *n(\d+)(?: -> n(\d+))? \[label="((?:[^"\\]|\\.)*)"/gm;
const MOST_LEVELS = 200;

const unquoted = (text: string): string =>
  text.replace(/\\(.)|&amp;/g, (_, escaped?: string) =>
    escaped === undefined ? "&" : escaped === "n" ? " " : escaped,
  );

/** Undefined where the text is not such a tree. */
export function readTree(dot: string): TreeNode | undefined {
  if (!dot.startsWith("digraph")) return undefined;
  const nodes = new Map<string, TreeNode>();
  const levels = new Map([["0", 0]]);
  for (const [, from = "", to, label = ""] of dot.matchAll(STATEMENT)) {
    if (to === undefined) {
      nodes.set(from, { label: unquoted(label), condition: "", children: [] });
      continue;
    }
    const [parent, child, level = Infinity] = [nodes.get(from), nodes.get(to), levels.get(from)];
    if (!parent || !child || levels.has(to) || level >= MOST_LEVELS) return undefined;
    levels.set(to, level + 1);
    child.condition = unquoted(label);
    parent.children.push(child);
  }
  return nodes.get("0");
}
