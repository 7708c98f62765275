/** The fewest edges that lead from one node to another, in order, or undefined where none do. */
export function shortestPath<Node, Edge extends { a: Node; b: Node }>(
  edges: Edge[],
  from: Node,
  to: Node,
): Edge[] | undefined {
  const edgesAt = new Map<Node, Edge[]>();
  for (const edge of edges) {
    for (const node of [edge.a, edge.b]) {
      if (!edgesAt.has(node)) edgesAt.set(node, []);
      edgesAt.get(node)!.push(edge);
    }
  }
  const across = (edge: Edge, node: Node) => (edge.a === node ? edge.b : edge.a);

  // Searching from the far end lets the path be read off in order. A map is iterated as it grows, which makes the queue.
  const leaveBy = new Map<Node, Edge | undefined>([[to, undefined]]);
  for (const node of leaveBy.keys()) {
    for (const edge of edgesAt.get(node) ?? [])
      if (!leaveBy.has(across(edge, node))) leaveBy.set(across(edge, node), edge);
  }
  if (!leaveBy.has(from)) return undefined;
  const path: Edge[] = [];
  for (let node = from, edge = leaveBy.get(node); edge; node = across(edge, node), edge = leaveBy.get(node))
    path.push(edge);
  return path;
}
