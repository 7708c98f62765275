import type { Outline, Pair, ReviewReason } from "../../api/types.ts";
import { spaced } from "../../ui/format.ts";

export const REASON_NAMES: Record<ReviewReason, string> = {
  score: "Alike, but not certain",
  conflict: "Their entities contradict each other",
  unique: "Two records of a source without duplicates",
  cohesion: "The rest of their entities is unlike",
  ambiguous: "It fits more than one entity",
};

const AGREES_FROM = 90;
const DIFFERS_UP_TO = 50;
const MOST_NAMED = 4;
const listed = new Intl.ListFormat("en-GB");

/** Where the two records agree and differ, the weightiest first. */
export function likenessInWords({ a: first, b: second, explanation, rule }: Pair, { tables }: Outline): string {
  // A purpose that reads one column goes by that column's name, as its row does.
  const columns = tables.flatMap((table) =>
    [first.table, second.table].includes(table.tableName) ? table.columns : [],
  );
  const nameOf = (purpose: string): string => {
    const [only, ...more] = columns.filter(({ purposes }) => purposes.includes(purpose));
    return spaced(only && more.length === 0 ? only.display : purpose);
  };
  const purposes = (explanation.find(({ order }) => order === rule?.order)?.purposes ?? [])
    .filter(({ a, b, weight }) => a !== null && b !== null && weight !== 0)
    .toSorted((x, y) => Math.abs(y.weight) - Math.abs(x.weight));
  const clause = (verb: string, fits: (score: number) => boolean) => {
    const names = purposes.flatMap(({ purposeName, score }) => (fits(score) ? nameOf(purposeName) : []));
    const more = names.length > MOST_NAMED ? [`${names.length - MOST_NAMED} more`] : [];
    return names.length > 0 ? [`${verb} ${listed.format([...names.slice(0, MOST_NAMED), ...more])}`] : [];
  };
  const clauses = [
    ...clause("agree on", (score) => score >= AGREES_FROM),
    ...clause("partly agree on", (score) => score < AGREES_FROM && score > DIFFERS_UP_TO),
    ...clause("differ on", (score) => score <= DIFFERS_UP_TO),
  ];
  return clauses.length > 0 ? `The two records ${clauses.join("; ")}.` : "";
}
