import { parsePoint, type Point } from "./geo/parse.ts";
import { because, type Why } from "./value/kind.ts";
import { valueClass } from "./value/value-class.ts";

/** Both coordinates are NaN where the text is no point. */
interface GeoParts extends Point {
  text: string;
}

const METRES_PER_DEGREE = 111_195;
const RADIANS = Math.PI / 180;
/** The distances in metres at which the score is 90, 70 and 0. */
const [SAME, CLOSE, FAR] = [50, 250, 2000];
const CELL_DEGREES = 150 / METRES_PER_DEGREE;
/** A little over half of SAME, so that two points that far apart both reach the cell of their midpoint. */
const REACH_DEGREES = (0.55 * SAME) / METRES_PER_DEGREE;

function clean(text: string): string | undefined {
  const upper = text.toUpperCase();
  const point = parsePoint(upper);
  if (!point) return /[1-9\p{L}]/u.test(upper) ? upper : undefined;
  const standard = `${+point.latitude.toFixed(6)},${+point.longitude.toFixed(6)}`;
  return standard === "0,0" ? undefined : standard;
}

function parse(text: string): GeoParts {
  const [, latitude, longitude] = /^(-?[\d.]+),(-?[\d.]+)$/.exec(text) ?? [];
  const point = { text, latitude: Number(latitude), longitude: Number(longitude) };
  return Math.abs(point.latitude) <= 90 && Math.abs(point.longitude) <= 180
    ? point
    : { text, latitude: NaN, longitude: NaN };
}

/** Sinnott, "Virtues of the haversine", Sky and Telescope 68(2), 1984. */
function metresBetween(a: Point, b: Point): number {
  const north = Math.sin((Math.abs(a.latitude - b.latitude) * RADIANS) / 2);
  const east = Math.sin((Math.abs(a.longitude - b.longitude) * RADIANS) / 2);
  const half = north ** 2 + Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS) * east ** 2;
  return (2 * Math.asin(Math.min(1, Math.sqrt(half))) * METRES_PER_DEGREE) / RADIANS;
}

function score(a: GeoParts, b: GeoParts, why: Why): number {
  if (!why && Math.abs(a.latitude - b.latitude) * METRES_PER_DEGREE >= FAR) return 0;
  const metres = metresBetween(a, b);
  if (Number.isNaN(metres)) return because(why, 0, "not both are points");
  why?.push(`${Math.round(metres)} m apart`);
  if (metres <= SAME) return 100 - (10 * metres) / SAME;
  if (metres <= CLOSE) return 90 - (20 * (metres - SAME)) / (CLOSE - SAME);
  return Math.max(0, (70 * (FAR - metres)) / (FAR - CLOSE));
}

/** The cells of a grid that lie within reach of the point. Rows have fewer columns towards the poles. */
function keys({ text, latitude, longitude }: GeoParts): string[] {
  if (Number.isNaN(latitude)) return [text];
  const cells = new Set<string>();
  for (const north of [-REACH_DEGREES, REACH_DEGREES]) {
    const row = Math.floor((latitude + north) / CELL_DEGREES);
    const edge = Math.min(90, (Math.abs(row + 0.5) + 1) * CELL_DEGREES);
    const columns = Math.max(1, Math.floor((360 * Math.cos(edge * RADIANS)) / CELL_DEGREES));
    for (const east of [-REACH_DEGREES, REACH_DEGREES]) {
      const column = Math.floor(((longitude + 180) / 360) * columns + east / CELL_DEGREES);
      cells.add(`${row}:${(column + columns) % columns}`);
    }
  }
  return [...cells];
}

export const matchGeo = valueClass<GeoParts>({
  clean,
  parse,
  score,
  keys,
  describe: ({ text, latitude, longitude }) =>
    Number.isNaN(latitude)
      ? [`not a point, kept as text: ${text}`]
      : [`latitude: ${latitude}`, `longitude: ${longitude}`],
});

export default { compares: "a point on the map", role: "point", create: matchGeo } as const;
