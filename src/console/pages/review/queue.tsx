import { keepPreviousData, useQuery, type UseQueryResult } from "@tanstack/react-query";
import { Check, CircleCheckBig, X } from "lucide-react";
import { useState } from "react";
import { call, hasStatus, path, type Query } from "../../api/client.ts";
import { accept, reject } from "../../api/edits.ts";
import { ONCE, useGet, useMay } from "../../api/queries.ts";
import type { Page, Pair, PairInFull } from "../../api/types.ts";
import { decisionInWords, inWords, nameOf } from "../../records/origin.tsx";
import { Button } from "../../ui/controls.tsx";
import { counted, number } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";
import { Empty, Failure, Loaded, Loading, Notice } from "../../ui/states.tsx";
import { AnswerBar, type Choice, ChoiceButton, Skipped } from "./answer-bar.tsx";
import { isNarrowed } from "./filters.tsx";
import { Question, rivalsOf } from "./question.tsx";
import { REASON_NAMES } from "./reasons.ts";
import { type Answers, useAnswers, useSecondPressGuard } from "./use-answers.ts";

const PAIRS_AHEAD = 25;
const MOST_PAIRS = 1000;
const NEXT_SHOWN = 3;
const DIGITS = 9;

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

/** An ambiguous record has no plain Accept, which would choose among its rivals by chance. */
function choicesOf(pair: PairInFull, { answer }: Answers): { inBar: Choice[]; ofRivals: Choice[] } {
  const { id, a, b } = pair;
  const ofRivals = rivalsOf(pair).map((rival, at): Choice => ({
    text: "This one",
    shortcut: at < DIGITS ? String(at + 1) : undefined,
    kind: "good",
    choose: () => answer(accept(id, rival._id), `Accepted ${inWords(a)} and ${inWords(rival)}.`),
  }));
  const no = (text: string, other: string): Choice => ({
    text,
    shortcut: "R",
    kind: "bad",
    icon: X,
    choose: () => answer(reject(id), `Rejected ${inWords(a)} and ${other}.`),
  });
  if (ofRivals.length > 0) return { inBar: [no("None of them", "its rivals")], ofRivals };
  const choose = () => answer(accept(id), `Accepted ${inWords(a)} and ${inWords(b)}.`);
  return {
    inBar: [no("Reject", inWords(b)), { text: "Accept", shortcut: "A", kind: "good", icon: Check, choose }],
    ofRivals,
  };
}

/** The list may be a little older than the pair. */
function whyClosed({ data, error }: UseQueryResult<PairInFull>): string | undefined {
  if (data?.decision) return `${data.decision.by} was first. ${decisionInWords(data.decision, [data.a, data.b])}`;
  return hasStatus(error, 404) ? "The next pair has just been settled by another change." : undefined;
}

export function Queue({ filter }: { filter: Query }) {
  const [limit, setLimit] = useState(PAIRS_AHEAD);
  const list = useGet<Page<Pair>>("/review", { ...filter, limit }, { placeholderData: keepPreviousData, gcTime: 0 });
  const answers = useAnswers(list, ({ items }) => items);
  const { shown, waiting, turn, doing, skipped } = answers;
  if (skipped + NEXT_SHOWN >= limit && limit < MOST_PAIRS) setLimit(limit + PAIRS_AHEAD);

  // Read at its turn, since the last answer may have changed its entities. Until then the last pair stays, dimmed.
  const full = useQuery({
    queryKey: ["question", shown?.id, turn],
    queryFn: ({ signal }) => call<PairInFull>("GET", path`/review/${shown!.id}`, { signal }),
    enabled: shown !== undefined,
    placeholderData: keepPreviousData,
    ...ONCE,
  });
  const closed = shown && !full.isPlaceholderData && whyClosed(full);
  const pair = shown && !closed ? full.data : undefined;
  const isChanging = doing !== undefined || (shown !== undefined && full.isFetching);
  const guard = useSecondPressGuard(isChanging ? undefined : `${turn} ${shown?.id}`);
  const mayDecide = useMay("reviewer");
  const { inBar = [], ofRivals = [] } = pair && mayDecide ? choicesOf(pair, answers) : {};

  return (
    <Loaded query={list}>
      {({ total, next }) => (
        <>
          {(shown ?? answers.last ?? answers.message) && (
            <AnswerBar
              answers={answers}
              guard={guard}
              tally={counted(total, "open pair")}
              choices={inBar}
              keys={ofRivals}
            />
          )}
          <Failure error={list.error} retry={list.refetch} />
          {pair ? (
            <div className={isChanging ? "changing" : undefined} aria-busy={isChanging}>
              <Question
                pair={pair}
                buttonOf={(at) => ofRivals[at] && <ChoiceButton choice={ofRivals[at]} guard={guard} />}
              />
            </div>
          ) : closed ? (
            <Notice tone="warn" action={<Button onClick={answers.pass}>Next pair</Button>}>
              {closed}
            </Notice>
          ) : shown && full.error ? (
            <Failure error={full.error} retry={full.refetch} />
          ) : shown || (next && list.isFetching) ? (
            <Loading />
          ) : (
            <Card>
              {skipped > 0 ? (
                <Skipped answers={answers} />
              ) : (
                <Empty
                  icon={CircleCheckBig}
                  title={isNarrowed(filter) ? "No open pair fits these filters" : "Nothing to review"}
                >
                  Doubtful pairs appear here as records arrive.
                </Empty>
              )}
            </Card>
          )}
          {waiting.length > 0 && <UpNext pairs={waiting.slice(0, NEXT_SHOWN)} />}
        </>
      )}
    </Loaded>
  );
}
