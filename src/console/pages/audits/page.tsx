import type { UseQueryResult } from "@tanstack/react-query";
import { ArrowLeft, Check, X } from "lucide-react";
import { Link, useParams } from "react-router";
import { path } from "../../api/client.ts";
import { decide } from "../../api/edits.ts";
import { useGet, useMay, useSchemaName } from "../../api/queries.ts";
import type { Audit, Decision } from "../../api/types.ts";
import { inWords } from "../../records/origin.tsx";
import { SideBySide } from "../../records/side-by-side.tsx";
import { schemaPage } from "../../ui/addresses.ts";
import { counted, number, percent, time } from "../../ui/format.ts";
import { Card, Page, Table } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";
import { AnswerBar, type Choice, Skipped } from "../review/answer-bar.tsx";
import { DECIDED_HEAD, DecidedCells } from "../review/decided-cells.tsx";
import { useAnswers, useSecondPressGuard } from "../review/use-answers.ts";

const withIds = ({ items }: Audit) => items.map((item) => ({ ...item, id: `${item.a._id}-${item.b._id}` }));
const unjudged = (audit: Audit) => withIds(audit).filter(({ verdict }) => verdict === null);

function Precision({ audit: { precision, low, high, judged, correct, size } }: { audit: Audit }) {
  if (precision === null) return <p className="muted">Precision is shown here once a pair has been judged.</p>;
  return (
    <div className="precision">
      <span className="score">{percent(precision)}</span>
      <div>
        <p>
          <strong>Precision:</strong> {number(correct)} of {counted(judged, "judged pair")} rightly merged. With 95%
          confidence it lies between {percent(low!)} and {percent(high!)}.
        </p>
        <p className="muted small">
          {judged < size && "Judge the whole sample before you quote it: skipping hard pairs flatters the figure. "}
          It says nothing of duplicates that were missed.
        </p>
      </div>
      <span className="bar" aria-hidden>
        <span className="track" style={{ width: "100%" }} />
        <span className="fill" style={{ left: `${100 * low!}%`, width: `${100 * (high! - low!)}%` }} />
      </span>
    </div>
  );
}

/** No score is shown, since it is the score that is being judged. */
function Judging({ audit }: { audit: UseQueryResult<Audit> }) {
  const answers = useAnswers(audit, unjudged);
  const { shown, turn, doing, answer } = answers;
  const guard = useSecondPressGuard(doing ? undefined : `${turn} ${shown?.id}`);
  const mayDecide = useMay("reviewer");
  function judge(verdict: Decision["verdict"], words: string) {
    const { a, b } = shown!;
    return answer(decide(a._id, b._id, verdict), `${words}: ${inWords(a)} and ${inWords(b)}.`);
  }
  const choices: Choice[] = [
    { text: "Different", shortcut: "R", kind: "bad", icon: X, choose: () => judge("different", "Different") },
    { text: "Same", shortcut: "A", kind: "good", icon: Check, choose: () => judge("same", "Same") },
  ];
  if (!shown && !answers.last && !answers.message) return null;
  const tally = `${counted(unjudged(audit.data!).length, "pair")} to judge`;
  return (
    <>
      <AnswerBar answers={answers} guard={guard} tally={tally} choices={shown && mayDecide ? choices : []} />
      {shown ? (
        <Card
          title="Are these two the same?"
          note="They were merged. Your answer is a decision like any other, so “Different” parts them."
          flush
        >
          <SideBySide key={shown.id} sides={[shown.a, shown.b].map((record) => ({ record, others: [] }))} />
        </Card>
      ) : (
        answers.skipped > 0 && (
          <Card>
            <Skipped answers={answers} />
          </Card>
        )
      )}
    </>
  );
}

function Judged({ audit }: { audit: Audit }) {
  const judged = withIds(audit).filter(({ decision }) => decision);
  if (judged.length === 0) return null;
  return (
    <Card title="Judged pairs" note="The wrong merges first." flush>
      <div className="log">
        <Table label="Judged pairs" head={DECIDED_HEAD} tall>
          {judged
            .toSorted((x, y) => Number(x.verdict === "same") - Number(y.verdict === "same"))
            .map(({ id, a, b, decision }) => (
              <tr key={id}>
                <DecidedCells a={a} b={b} decision={decision!} />
              </tr>
            ))}
        </Table>
      </div>
    </Card>
  );
}

export default function AuditPage() {
  const [schema, { id = "" }] = [useSchemaName(), useParams()];
  const audit = useGet<Audit>(path`/audits/${id}`, { schema }, { gcTime: 0 });
  const { data } = audit;
  return (
    <Page
      title="Audit"
      above={
        <Link className="back small" to={schemaPage(schema, "audits")}>
          <ArrowLeft />
          Audits
        </Link>
      }
      lead={
        data &&
        `${number(data.size)} of ${counted(data.population, "merged pair")}, drawn at random by ${data.by}, ${time(data.at)}.`
      }
    >
      <Loaded query={audit}>
        {(drawn) => (
          <>
            <Card>
              <Precision audit={drawn} />
            </Card>
            <Judging key={id} audit={audit} />
            <Judged audit={drawn} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
