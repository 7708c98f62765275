// Positions are [longitude, latitude], or [x, y] for the flat shapes.
import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import { invalid, pick } from "../mistakes.ts";
import {
  type Document,
  documentFor,
  isDocument,
  isList,
  isNumeric,
  listFor,
  numberFor,
  shown,
  toDouble,
} from "./values.ts";

type Position = [number, number];
type Area = (position: Position) => boolean;

/** The radius that MongoDB uses. */
const EARTH_METRES = 6_378_100;
const LONGITUDES = ["lng", "lon", "long", "longitude"];
const LATITUDES = ["lat", "latitude"];

function positionOf(value: unknown): Position | undefined {
  let pair = value;
  if (isDocument(value)) {
    const named = (names: string[]) => Object.entries(value).find(([key]) => names.includes(key.toLowerCase()))?.[1];
    if (value.type === "Point") pair = value.coordinates;
    else pair = named(LATITUDES) === undefined ? Object.values(value) : [named(LONGITUDES), named(LATITUDES)];
  }
  return isList(pair) && isNumeric(pair[0]) && isNumeric(pair[1]) ? [toDouble(pair[0]), toDouble(pair[1])] : undefined;
}

/** A point's position, or the corners of any other GeoJSON geometry. */
function positionsOf(value: unknown): Position[] {
  const corners = (inner: unknown): Position[] => {
    const position = positionOf(inner);
    return position ? [position] : isList(inner) ? inner.flatMap(corners) : [];
  };
  if (isDocument(value) && isList(value.coordinates)) return corners(value.coordinates);
  const position = positionOf(value);
  return position ? [position] : [];
}

function positionFor(operator: string, value: unknown): Position {
  const position = positionOf(value);
  if (!position) throw invalid(`${operator} needs a position such as [41.5, 5.5], not ${shown(value)}`);
  return position;
}

const flatDistance = (a: Position, b: Position): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function radiansBetween(a: Position, b: Position): number {
  const toRadians = Math.PI / 180;
  // Sinnott, "Virtues of the haversine", Sky and Telescope 68(2), 1984.
  const haversine = (degrees: number) => Math.sin((degrees * toRadians) / 2) ** 2;
  const sum = haversine(b[1] - a[1]) + Math.cos(a[1] * toRadians) * Math.cos(b[1] * toRadians) * haversine(b[0] - a[0]);
  return 2 * Math.asin(Math.min(1, Math.sqrt(sum)));
}

function ringOf(value: unknown): Position[] {
  const ring = listFor("a polygon", value).map((corner) => positionFor("a polygon", corner));
  if (ring.length > 0 && flatDistance(ring[0]!, ring.at(-1)!) > 0) ring.push(ring[0]!);
  if (ring.length < 4) throw invalid("a polygon needs at least three corners");
  return ring;
}

function polygons(all: unknown[]): Area {
  const coordinates = all.map((rings) => listFor("a polygon", rings).map(ringOf));
  if (coordinates.some((rings) => rings.length === 0)) throw invalid("a polygon needs at least one ring");
  return (position) => booleanPointInPolygon(position, { type: "MultiPolygon", coordinates });
}

function geometry(value: unknown): Area {
  const { type, coordinates } = documentFor("$geometry", value);
  if (type === "Polygon") return polygons([coordinates]);
  if (type === "MultiPolygon") return polygons(listFor("a MultiPolygon", coordinates));
  throw invalid(`$geoWithin needs a Polygon or a MultiPolygon, not ${shown(type)}`);
}

const circle = (operator: string, distance: typeof flatDistance) => (value: unknown) => {
  const [centre, radius] = listFor(operator, value);
  const [from, reach] = [positionFor(operator, centre), numberFor(operator, radius)];
  return (position: Position) => distance(from, position) <= reach;
};

const SHAPES: Record<string, (value: unknown) => Area> = {
  $geometry: geometry,
  $polygon: (corners) => polygons([[corners]]),
  $box(value) {
    const [first, second] = listFor("$box", value);
    const [a, b] = [positionFor("$box", first), positionFor("$box", second)];
    return (position) => position.every((at, axis) => (at - a[axis]!) * (at - b[axis]!) <= 0);
  },
  $center: circle("$center", flatDistance),
  $centerSphere: circle("$centerSphere", radiansBetween),
};

export function compileWithin(operand: unknown): (value: unknown) => boolean {
  const shape = documentFor("$geoWithin", operand);
  const [name = ""] = Object.keys(shape);
  const area = "type" in shape ? geometry(shape) : pick(SHAPES, name, "shape")(shape[name]);
  return (value) => {
    const positions = positionsOf(value);
    return positions.length > 0 && positions.every(area);
  };
}

/**
 * The distance to the nearest value within the bounds of a `$near` or `$nearSphere` condition, else Infinity.
 * It is in metres from a GeoJSON point; from a bare pair it is flat, or in radians for `$nearSphere`.
 */
export function compileNear(condition: Document): (values: unknown[]) => number {
  const operand = condition.$near ?? condition.$nearSphere;
  const settings = { ...condition, ...(isDocument(operand) ? operand : {}) };
  const point = settings.$geometry ?? operand;
  const centre = positionFor("$near", point);
  const least = numberFor("$minDistance", settings.$minDistance ?? 0);
  const most = numberFor("$maxDistance", settings.$maxDistance ?? Infinity);
  const isGeoJson = isDocument(point) && point.type === "Point";
  const measure = isGeoJson || "$nearSphere" in condition ? radiansBetween : flatDistance;
  return (values) =>
    values
      .flatMap(positionsOf)
      .map((position) => measure(centre, position) * (isGeoJson ? EARTH_METRES : 1))
      .reduce((best, distance) => (distance >= least && distance <= most ? Math.min(best, distance) : best), Infinity);
}
