// Distance on a scale of its own. MatchGeo gives up at two kilometres, and sources place one town further apart than that.
const METRES_A_DEGREE = 111_195;
const RADIANS = Math.PI / 180;
const POINTS_A_TENFOLD = 20;

export type Point = [latitude: number, longitude: number];

/** Both are NaN where MatchGeo's standardised text is no point. */
export function pointOf(standard: string): Point {
  const [latitude, longitude] = standard.split(",");
  return [Number(latitude), Number(longitude)];
}

/** 80 at 100 metres, 60 at a kilometre, and so on down to 0 at 1,000 kilometres. */
export function nearness([aNorth, aEast]: Point, [bNorth, bEast]: Point): number {
  const apart = Math.abs(aEast - bEast);
  const east = Math.min(apart, 360 - apart) * Math.cos(((aNorth + bNorth) / 2) * RADIANS);
  const metres = METRES_A_DEGREE * Math.hypot(aNorth - bNorth, east);
  return Math.max(0, 100 - POINTS_A_TENFOLD * Math.log10(1 + metres / 10)) || 0;
}
