import type { EntitySummary } from "../../api/types.ts";
import { useFields } from "../../records/fields.ts";

const MOST_VALUES = 6;

/** One line that tells an entity from its namesakes: the values that matching reads, without those of its label. */
export function Details({ entity: { label, golden, records } }: { entity: EntitySummary }) {
  const { fields, texts } = useFields([{ table: records[0]!.table, record: golden }]);
  return fields
    .toSorted((a, b) => Math.sign(b.purposes.length) - Math.sign(a.purposes.length))
    .map(({ name }) => texts[0]!.get(name)!.split("\n")[0]!.trim())
    .filter((text, at, all) => !label.includes(text) && all.indexOf(text) === at)
    .slice(0, MOST_VALUES)
    .join(" · ");
}
