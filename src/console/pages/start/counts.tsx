import type { FileResult } from "../../api/types.ts";
import { number } from "../../ui/format.ts";

type Counted = Pick<FileResult, "created" | "updated" | "unchanged" | "deleted" | "suppressed" | "rejectedCount">;

/** The last two are rare, and shown only where there are any. */
const countsOf = (counts: Counted): [name: string, count: number][] => [
  ["New", counts.created],
  ["Changed", counts.updated],
  ["Unchanged", counts.unchanged],
  ["Deleted", counts.deleted],
  ...Object.entries({ Rejected: counts.rejectedCount, "Kept out": counts.suppressed }).filter(([, count]) => count > 0),
];

export const countsText = (counts: Counted): string =>
  countsOf(counts)
    .flatMap(([name, count]) => (count > 0 ? `${number(count)} ${name.toLowerCase()}` : []))
    .join(", ") || "no records";

export const Counts = ({ counts, isStale }: { counts: Counted; isStale?: boolean }) => (
  <dl className="counts" aria-busy={isStale}>
    {countsOf(counts).map(([name, count]) => (
      <div key={name}>
        <dt className="muted">{name}</dt>
        <dd>{number(count)}</dd>
      </div>
    ))}
  </dl>
);
