import { forceCollide, forceLink, forceManyBody, forceSimulation, forceX, forceY } from "d3-force";
import { Waypoints } from "lucide-react";
import { useMemo } from "react";
import type { Entity } from "../../api/types.ts";
import { counted, number, shortened } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Empty } from "../../ui/states.tsx";

const MOST_NODES = 60;
/** Past this, captions would cover each other, and are left to the tooltips. */
const MOST_CAPTIONED = 8;
const MOST_BOLD_LINKS = 60;
const MARGIN = 48;
const LEAST_SIDE = 240;

function layOut({ records, links, decisions }: Entity) {
  const nodes = records.slice(0, MOST_NODES).map((record) => ({ record, x: NaN, y: NaN }));
  const nodeOf = new Map(nodes.map((node) => [node.record._id, node]));
  const decided = decisions.filter(({ verdict }) => verdict === "same");
  const edges = [
    ...links.map(({ a, b, score, acceptance }) => ({
      a: a._id,
      b: b._id,
      kind: acceptance === "Auto-Match" ? "match" : "review",
      text: number(Math.floor(score)),
    })),
    ...decided.map(({ a, b }) => ({ a, b, kind: "decided", text: "same" })),
  ].flatMap(({ a, b, ...edge }) =>
    nodeOf.has(a) && nodeOf.has(b) ? [{ ...edge, source: nodeOf.get(a)!, target: nodeOf.get(b)! }] : [],
  );
  forceSimulation(nodes)
    .force("links", forceLink(edges).distance(nodes.length > MOST_CAPTIONED ? 60 : 170))
    .force("apart", forceManyBody().strength(nodes.length > MOST_CAPTIONED ? -220 : -700))
    .force("collide", forceCollide(28))
    .force("x", forceX())
    .force("y", forceY())
    .stop()
    .tick(300);
  const span = (axis: "x" | "y") => {
    const places = nodes.map((node) => node[axis]);
    const [low, high] = [Math.min(...places), Math.max(...places)];
    const length = Math.max(LEAST_SIDE, high - low + 2 * MARGIN);
    return [(low + high - length) / 2, length];
  };
  const [[left, width], [top, height]] = [span("x"), span("y")];
  return { nodes, edges, viewBox: [left, top, width, height].join(" ") };
}

function Graph({ entity }: { entity: Entity }) {
  const { nodes, edges, viewBox } = useMemo(() => layOut(entity), [entity]);
  const isCaptioned = nodes.length <= MOST_CAPTIONED;
  // A decision is drawn over the link that it settled, and speaks for it.
  const captioned = new Map(
    edges.map((edge) => [[edge.source.record._id, edge.target.record._id].toSorted().join(), edge]),
  );
  return (
    <svg
      className={captioned.size > MOST_BOLD_LINKS ? "graph dense" : "graph"}
      viewBox={viewBox}
      role="img"
      aria-label={`${counted(nodes.length, "record")}, joined by ${counted(captioned.size, "link")}`}
    >
      {[...captioned].map(([key, { source, target, kind }]) => (
        <line key={key} className={kind} x1={source.x} y1={source.y} x2={target.x} y2={target.y} />
      ))}
      {isCaptioned &&
        [...captioned].map(([key, { source, target, text }]) => (
          <text key={key} className="quiet" x={0.64 * source.x + 0.36 * target.x} y={0.64 * source.y + 0.36 * target.y}>
            {text}
          </text>
        ))}
      {nodes.map(({ record, x, y }, at) => (
        <g key={record._id} transform={`translate(${x} ${y})`}>
          <title>{`${record.label}: ${record.system} ${record.key}`}</title>
          <circle r={15} />
          <text className="place">{at + 1}</text>
          {isCaptioned && <text y={y < 0 ? -28 : 28}>{shortened(record.key, 12)}</text>}
        </g>
      ))}
    </svg>
  );
}

export function Links({ entity }: { entity: Entity }) {
  const note = entity.size > MOST_NODES ? `Among the first ${MOST_NODES} records.` : "What holds the records together.";
  return (
    <Card title="Links" note={note}>
      {entity.size > 1 ? (
        <>
          <Graph entity={entity} />
          <ul className="legend">
            <li className="match">Auto-Match</li>
            <li className="review">Review</li>
            <li>Decision</li>
          </ul>
        </>
      ) : (
        <Empty icon={Waypoints} title="This record stands alone" />
      )}
    </Card>
  );
}
