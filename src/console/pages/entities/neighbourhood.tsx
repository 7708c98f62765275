// An entity's neighbourhood, drawn as rings around it. Each line carries its type, and its reason as a tooltip.
import type { Related } from "../../../client/types.ts";
import { groupBy } from "../../../group-by.ts";
import { nameOf } from "../../records/origin.tsx";
import { counted, shortened } from "../../ui/format.ts";

const [WIDTH, HEIGHT] = [420, 350];
const [REACH_X, REACH_Y] = [155, 140];
/** Past this, captions would cover each other, and are left to the list. */
const MOST_CAPTIONED = 8;
const RADIUS = 12;
const LETTER_WIDTH = 5.5;

/** An entity, with each relationship by which it is reached. */
export type Neighbour = [Related, ...Related[]];

export const neighboursOf = (items: Related[]) =>
  [...groupBy(items, ({ entityId }) => entityId).values()] as Neighbour[];

/** A type in capitals is a rule's action. */
export const typeName = (type: string): string =>
  type === "possible" ? "possible match" : type === type.toUpperCase() ? type.toLowerCase() : type;

/** Each entity's slice of the circle is as wide as the outermost entities that it leads to need. */
function layOut(centre: string, neighbours: Neighbour[]) {
  const children = groupBy(neighbours, ([{ from }]) => from);
  const childrenOf = (id: string) => (children.get(id) ?? []).map(([{ entityId }]) => entityId);
  const leaves = (id: string): number => childrenOf(id).reduce((sum, child) => sum + leaves(child), 0) || 1;
  const [rings, slices] = [neighbours.at(-1)![0].depth, leaves(centre)];
  const places = new Map<string, { x: number; y: number }>();
  function place(id: string, ring: number, first: number): void {
    const angle = (2 * Math.PI * (first + leaves(id) / 2)) / slices - Math.PI / 3;
    const reach = ring / rings;
    places.set(id, { x: REACH_X * reach * Math.cos(angle), y: REACH_Y * reach * Math.sin(angle) });
    childrenOf(id).reduce((next, child) => (place(child, ring + 1, next), next + leaves(child)), first);
  }
  place(centre, 0, 0);
  return places;
}

export function Drawing({ centre, neighbours }: { centre: string; neighbours: Neighbour[] }) {
  const places = layOut(centre, neighbours);
  const isCaptioned = neighbours.length <= MOST_CAPTIONED;
  return (
    <svg
      className="neighbourhood"
      viewBox={[-WIDTH / 2, -HEIGHT / 2, WIDTH, HEIGHT].join(" ")}
      role="img"
      aria-label={`This entity and ${counted(neighbours.length, "other")}, numbered as in the list`}
    >
      {neighbours.map((ways) => {
        const [{ from, entityId, type, direction }] = ways;
        const [start, end] = [places.get(from)!, places.get(entityId)!];
        const degrees = (Math.atan2(end.y - start.y, end.x - start.x) * 180) / Math.PI;
        const half = Math.hypot(end.x - start.x, end.y - start.y) / 2;
        const tip = half - RADIUS - 1;
        return (
          <g
            key={entityId}
            className={type === "possible" ? "way doubtful" : "way"}
            transform={`translate(${(start.x + end.x) / 2} ${(start.y + end.y) / 2}) rotate(${degrees})`}
          >
            <title>{ways.map(({ why }) => why).join("\n")}</title>
            <line x1={-half} x2={half} />
            {direction && <path d={`M${tip} 0l-9 -4v8z`} transform={direction === "in" ? "rotate(180)" : undefined} />}
            {isCaptioned && (
              <text y={-10} transform={Math.abs(degrees) > 90 ? "rotate(180)" : undefined}>
                {shortened(typeName(type), Math.max(4, Math.floor((2 * tip) / LETTER_WIDTH)))}
              </text>
            )}
          </g>
        );
      })}
      <circle className="centre" r={RADIUS} />
      {neighbours.map(([{ entityId, b }], at) => {
        const { x, y } = places.get(entityId)!;
        const isOutermost = !neighbours.some(([{ from }]) => from === entityId);
        return (
          <g key={entityId} transform={`translate(${x} ${y})`}>
            <title>{nameOf(b)}</title>
            <circle r={RADIUS} />
            <text className="place">{at + 1}</text>
            {isCaptioned && isOutermost && <text y={y < 0 ? -24 : 24}>{shortened(nameOf(b), 17)}</text>}
          </g>
        );
      })}
    </svg>
  );
}
