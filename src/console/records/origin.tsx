import type { RecordView } from "../api/types.ts";
import { Badge } from "../ui/controls.tsx";

/** Which record this is: its system and its key. */
export const Origin = ({ of }: { of: Pick<RecordView, "system" | "key"> }) => (
  <span className="origin">
    <Badge>{of.system}</Badge>
    <code title={of.key}>{of.key}</code>
  </span>
);

/** A record with nothing in its label's columns is still called something. */
export const nameOf = ({ label }: { label: string }): string => label.trim() || "Unnamed";
