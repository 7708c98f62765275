// The rivals of an ambiguous record, other than the one that it is shown beside.
import { path } from "../../api/client.ts";
import { useGet } from "../../api/queries.ts";
import type { Pair, RecordView } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { SideBySide } from "../../records/side-by-side.tsx";
import { Button } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";

const MOST_SHOWN = 5;

/** Undefined for someone who may not decide. */
export type AcceptRival = ((rival: RecordView) => void) | undefined;

function Rival({ pair, _id, onAccept }: { pair: Pair; _id: string; onAccept: AcceptRival }) {
  const record = useGet<RecordView>(path`/records/${_id}`);
  return (
    <Loaded query={record}>
      {(rival) => (
        <Card
          flush
          title={`Also matches ${nameOf(rival)}`}
          actions={onAccept && <Button onClick={() => onAccept(rival)}>Accept {rival.key} instead</Button>}
        >
          <SideBySide pair={{ ...pair, b: rival, explanation: [] }} />
        </Card>
      )}
    </Loaded>
  );
}

export function OtherRivals({ pair, onAccept }: { pair: Pair; onAccept: AcceptRival }) {
  const others = pair.rivals?.slice(1) ?? [];
  return (
    <>
      {others.slice(0, MOST_SHOWN).map(({ _id }) => (
        <Rival key={_id} pair={pair} _id={_id} onAccept={onAccept} />
      ))}
      {others.length > MOST_SHOWN && <p className="muted">And {counted(others.length - MOST_SHOWN, "more rival")}.</p>}
    </>
  );
}
