import { Undo2 } from "lucide-react";
import { useState } from "react";
import { withdraw } from "../../api/edits.ts";
import { useMay, useSchemaName } from "../../api/queries.ts";
import type { Decision, Named } from "../../api/types.ts";
import { ActDialog } from "../../records/act-dialog.tsx";
import { WhoAndWhen } from "../../records/log.tsx";
import { inWords, NamedRecord } from "../../records/origin.tsx";
import { Badge, Button } from "../../ui/controls.tsx";
import { number } from "../../ui/format.ts";
import { unseen } from "../../ui/layout.tsx";

interface Decided {
  a: Named;
  b: Named;
  decision: Decision;
}

export const DECIDED_HEAD = ["Record", "Other record", "Verdict", "Decided", unseen("Action")];

function WithdrawDialog({ a, b, decision, onClose }: Decided & { onClose: () => void }) {
  const both = `${inWords(a)} and ${inWords(b)}`;
  return (
    <ActDialog
      title="Withdraw this decision?"
      verb="Withdraw it"
      icon={Undo2}
      plan={{
        key: decision.id,
        act: withdraw(useSchemaName(), decision.id),
        before: ({ entities }) =>
          `Without it, the two would be in ${entities.length === 1 ? "one entity" : "two entities"}, ` +
          `of ${entities.map(({ size }) => number(size)).join(" and ")} records.`,
        after: () => `Withdrew the decision on ${both}.`,
      }}
      onClose={onClose}
    />
  );
}

export function DecidedCells({ a, b, decision }: Decided) {
  const mayDecide = useMay("reviewer");
  const [isAsking, setAsking] = useState(false);
  const isSame = decision.verdict === "same";
  return (
    <>
      <td>
        <NamedRecord of={a} />
      </td>
      <td>
        <NamedRecord of={b} />
      </td>
      <td className="brief">
        <Badge tone={isSame ? "good" : "bad"}>{isSame ? "Same" : "Different"}</Badge>
        {decision.note && <div className="muted small value">“{decision.note}”</div>}
      </td>
      <td className="brief">
        <WhoAndWhen {...decision} />
      </td>
      <td className="brief last">
        {mayDecide && (
          <Button kind="quiet" icon={Undo2} onClick={() => setAsking(true)}>
            Withdraw…
          </Button>
        )}
        {isAsking && <WithdrawDialog a={a} b={b} decision={decision} onClose={() => setAsking(false)} />}
      </td>
    </>
  );
}
