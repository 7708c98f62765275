export interface Point {
  latitude: number;
  longitude: number;
}

const TOKEN = /[-+]?(?:\d+(?:\.\d+)?|\.\d+)(?:E-\d+)?|[A-Z]+/g;
const HEMISPHERE = /^(?:[NSEW]|NORTH|SOUTH|EAST|WEST)$/;
const LONGITUDE_FIRST = /POINT|COORDINATES|^\W*(?:LON|LNG)/;
const MAP_LINK = /(?:@|[?&](?:Q|LL|QUERY)=|^GEO:)(-?[\d.]+,-?[\d.]+)/;

/** "51,5007; -0,1246" has decimal commas. "51,-1" and "51,0" have a separator. */
function withPoints(text: string): string {
  if (text.includes(".")) return text;
  const commas = text.match(/\d,(?=\d)/g)?.length ?? 0;
  if (commas === 3) return text.replace(/^(\D*\d+),(\d+),(\d+),(\d+)/, "$1.$2 $3.$4");
  return commas === 2 || /[; ]/.test(text) ? text.replace(/(?<=\d),(?=\d)/g, ".") : text;
}

function degrees([whole = "", minutes = "0", seconds = "0"]: string[], hemisphere = ""): number {
  if (!(+minutes >= 0 && +minutes < 60 && +seconds >= 0 && +seconds <= 60)) return NaN;
  const size = Math.abs(+whole) + +minutes / 60 + +seconds / 3600;
  return whole.startsWith("-") || /^[SW]/.test(hemisphere) ? -size : size;
}

/** Reads upper-case text: decimal degrees, degrees with minutes and seconds, WKT, GeoJSON, a geo: URI or a map link. */
export function parsePoint(text: string): Point | undefined {
  const tokens = (MAP_LINK.exec(text)?.[1] ?? withPoints(text.replace(/^SRID=\d+;/, ""))).match(TOKEN) ?? [];
  const numbers = tokens.filter((token) => Number.isFinite(+token));
  const hemispheres = tokens.filter((token) => HEMISPHERE.test(token));
  if (numbers.length === 3) numbers.pop(); // an altitude
  if (![2, 4, 6].includes(numbers.length) || ![0, 2].includes(hemispheres.length)) return undefined;

  const first = degrees(numbers.slice(0, numbers.length / 2), hemispheres[0]);
  const second = degrees(numbers.slice(numbers.length / 2), hemispheres[1]);
  const swapped = hemispheres[0] ? /^[EW]/.test(hemispheres[0]) : LONGITUDE_FIRST.test(text) || Math.abs(first) > 90;
  const [latitude, longitude] = swapped ? [second, first] : [first, second];
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : undefined;
}
