import { Check, CircleCheckBig, SkipForward, Undo2, X } from "lucide-react";
import type { Query } from "../../api/client.ts";
import { useMay, useOutline } from "../../api/queries.ts";
import type { Pair } from "../../api/types.ts";
import { Evidence } from "../../records/evidence.tsx";
import { nameOf } from "../../records/origin.tsx";
import { SideBySide } from "../../records/side-by-side.tsx";
import { Button } from "../../ui/controls.tsx";
import { counted, number } from "../../ui/format.ts";
import { useShortcuts } from "../../ui/hooks.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";
import { Empty, Failure, Loaded, Loading, Notice } from "../../ui/states.tsx";
import { type AcceptRival, OtherRivals } from "./rivals.tsx";
import { isNarrowed } from "./filters.tsx";
import { REASON_NAMES, reasonInWords } from "./reasons.ts";
import { type Step, useQueue } from "./use-queue.ts";

const PAST = { accept: "Accepted", reject: "Rejected", skip: "Skipped" };
const NEXT_SHOWN = 3;

const inWords = ({ act, pair, rival }: Step): string =>
  `${PAST[act]} ${nameOf(pair.a)} and ${act === "reject" && pair.rivals ? "its rivals" : nameOf(rival ?? pair.b)}.`;

function Question({ pair, onAccept }: { pair: Pair; onAccept: AcceptRival }) {
  const { rules } = useOutline().data!;
  return (
    <div className="columns with-aside">
      <div className="question">
        <Card flush>
          <SideBySide pair={pair} />
        </Card>
        <Notice tone="accent">
          <strong>{REASON_NAMES[pair.reason ?? "score"]}.</strong> {reasonInWords(pair)}
        </Notice>
        <OtherRivals pair={pair} onAccept={onAccept} />
      </div>
      <Card>
        <Evidence verdict={pair} rules={rules} />
      </Card>
    </div>
  );
}

const UpNext = ({ pairs }: { pairs: Pair[] }) => (
  <Card title="Up next" flush>
    <Table label="Up next" head={["Record", "Other record", "Reason", numeric("Score")]}>
      {pairs.map(({ id, a, b, reason, score }) => (
        <tr key={id}>
          <td>{nameOf(a)}</td>
          <td>{nameOf(b)}</td>
          <td className="muted">{REASON_NAMES[reason ?? "score"]}</td>
          <td className="numeric">{number(score)}</td>
        </tr>
      ))}
    </Table>
  </Card>
);

function Finished({ filter, skipped, unskip }: { filter: Query; skipped: number; unskip: () => void }) {
  return (
    <Card>
      {skipped > 0 ? (
        <Empty
          icon={SkipForward}
          title={`You skipped ${counted(skipped, "pair")}`}
          action={<Button onClick={unskip}>Go through them again</Button>}
        />
      ) : (
        <Empty
          icon={CircleCheckBig}
          title={isNarrowed(filter) ? "No open pair fits these filters" : "Nothing to review"}
        >
          Doubtful pairs appear here as records arrive.
        </Empty>
      )}
    </Card>
  );
}

export function Queue({ filter }: { filter: Query }) {
  const { list, shown, waiting, steps, skipped, error, take, undo, unskip } = useQueue(filter);
  const mayDecide = useMay("reviewer");
  const [accept, reject, skip] = [() => take("accept"), () => take("reject"), () => take("skip")];
  useShortcuts({ s: skip, u: undo, ...(mayDecide && { a: accept, r: reject }) });
  const last = steps.at(-1);
  return (
    <Loaded query={list}>
      {({ total, next }) => (
        <>
          {(shown ?? last) && (
            <div className="card action-bar">
              <p role="status">
                <strong>{counted(total, "open pair")}</strong> <span className="muted">{last && inWords(last)}</span>
              </p>
              <Button kind="quiet" icon={Undo2} shortcut="U" disabled={!last} onClick={undo}>
                Undo
              </Button>
              <Button icon={SkipForward} shortcut="S" disabled={!shown} onClick={skip}>
                Skip
              </Button>
              {mayDecide && (
                <>
                  <Button kind="bad" icon={X} shortcut="R" disabled={!shown} onClick={reject}>
                    Reject
                  </Button>
                  <Button kind="good" icon={Check} shortcut="A" disabled={!shown} onClick={accept}>
                    Accept
                  </Button>
                </>
              )}
            </div>
          )}
          <Failure error={error ?? list.error} />
          {shown ? (
            <Question pair={shown} onAccept={mayDecide ? (rival) => take("accept", rival) : undefined} />
          ) : next && list.isFetching ? (
            <Loading />
          ) : (
            <Finished filter={filter} skipped={skipped} unskip={unskip} />
          )}
          {waiting.length > 0 && <UpNext pairs={waiting.slice(0, NEXT_SHOWN)} />}
        </>
      )}
    </Loaded>
  );
}
