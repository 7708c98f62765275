import { z } from "zod";
import { countShape, type Family, lastCheck, listOf } from "../algorithm.ts";
import type { Header } from "../data.ts";
import { digraph, dotEdge, dotNode } from "./dot.ts";
import { LIMITS } from "../limits.ts";
import { largest, sum, toShares, zeros } from "../numbers.ts";
import type { Test } from "../splits.ts";
import { errorsAsLeaf, type Tree, vote } from "./tree.ts";

/**
 * A tree is stored as a flat list, so that its depth never meets a limit on nested documents. Every node but the
 * first comes `from` an earlier one: [that node's place, the branch].
 */
type StoredNode = { from?: [number, number]; counts: number[]; test?: Test };
export type StoredTree = StoredNode[];

export function store(root: Tree): StoredTree {
  const nodes: StoredTree = [];
  const add = ({ counts, fork }: Tree, from?: [number, number]) => {
    const node: StoredNode = { ...(from && { from }), counts: counts.map((count) => Number(count.toPrecision(6))) };
    const place = nodes.push(node) - 1;
    if (!fork) return;
    node.test = fork.test.threshold === undefined ? { attribute: fork.test.attribute } : fork.test;
    for (const [branch, child] of fork.children) add(child, [place, branch]);
  };
  add(root);
  return nodes;
}

function revive(nodes: StoredTree): Tree {
  const trees = nodes.map(({ counts, test }): Tree => ({ counts, fork: test && { test, children: new Map() } }));
  nodes.forEach(({ from }, at) => from && trees[from[0]]!.fork!.children.set(from[1], trees[at]!));
  return trees[0]!;
}

function isTree(nodes: StoredTree, { attributes }: Header): boolean {
  const depths: number[] = [];
  const parents = new Set(nodes.map(({ from }) => from?.[0]));
  return nodes.every(({ from, counts, test }, at) => {
    const isSound =
      !test || attributes[test.attribute]?.type === (test.threshold === undefined ? "nominal" : "numeric");
    if (!isSound || sum(counts) === 0 || parents.has(at) !== (test !== undefined)) return false;
    depths.push(from ? depths[from[0]]! + 1 : 0);
    if (!from) return at === 0;
    const [parent, branch] = from;
    if (parent >= at || depths[at]! > LIMITS.treeDepth) return false;
    return branch < (attributes[nodes[parent]!.test!.attribute]!.values?.length ?? 2);
  });
}

function treeShape(header: Header): z.ZodType<StoredTree> {
  const place = z.int().min(0);
  const node = z.object({
    from: z.tuple([place, place]).optional(),
    counts: listOf(countShape, header.classes.length),
    test: z.object({ attribute: place, threshold: z.number().optional() }).optional(),
  });
  return z
    .array(node)
    .min(1)
    .refine((nodes) => isTree(nodes, header), lastCheck("the nodes do not form a tree over the attributes"));
}

export const forestFamily: Family<StoredTree[]> = {
  shape: (header) => z.array(treeShape(header)).min(1),
  compile(stored, { classes }) {
    const trees = stored.map(revive);
    return (instance) => {
      const totals = zeros(classes.length);
      for (const tree of trees) vote(tree, (attribute) => instance[attribute]!, 1, totals);
      return toShares(totals);
    };
  },
};

/** A leaf reads "class (rows/of which wrong)". */
function draw(nodes: StoredTree, { classes, attributes }: Header): string {
  const rounded = (weight: number) => Number(weight.toFixed(2));
  const leaf = (counts: number[]) => {
    const wrong = rounded(errorsAsLeaf(counts));
    return `${classes[largest(counts)]} (${rounded(sum(counts))}${wrong > 0 ? `/${wrong}` : ""})`;
  };
  const condition = ({ attribute, threshold }: Test, branch: number) =>
    threshold === undefined
      ? `= ${attributes[attribute]!.values![branch]}`
      : `${branch === 0 ? "<=" : ">"} ${Number(threshold.toPrecision(15))}`;
  return digraph(
    nodes.flatMap(({ from, counts, test }, at) => [
      test ? dotNode(at, attributes[test.attribute]!.name, "ellipse") : dotNode(at, leaf(counts), "box"),
      ...(from ? [dotEdge(from[0], at, condition(nodes[from[0]]!.test!, from[1]))] : []),
    ]),
  );
}

export const treeFamily: Family<StoredTree> = {
  shape: treeShape,
  compile: (nodes, header) => forestFamily.compile([nodes], header),
  draw,
};
