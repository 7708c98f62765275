import type { Finding } from "../../api/types.ts";
import { Badge } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Notice } from "../../ui/states.tsx";

const MOST_SHOWN = 50;

export function Findings({
  errors,
  warnings,
  onChoose,
}: {
  errors: Finding[];
  warnings: Finding[];
  onChoose: (line: number) => void;
}) {
  const all = [...errors, ...warnings];
  return (
    <div className="stack">
      {errors.length > 0 ? (
        <Notice tone="bad">{counted(errors.length, "error")} to mend before saving.</Notice>
      ) : (
        <Notice tone="good">
          The schema is valid{warnings.length > 0 && `, with ${counted(warnings.length, "warning")}`}.
        </Notice>
      )}
      {all.length > 0 && (
        <ul className="findings" aria-label="Errors and warnings">
          {all.slice(0, MOST_SHOWN).map(({ line, message }, at) => (
            <li key={at}>
              <button type="button" onClick={() => onChoose(line)}>
                <Badge tone={at < errors.length ? "bad" : "warn"}>
                  {at < errors.length ? "Error" : "Warning"} on line {line}
                </Badge>
                {message}
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
