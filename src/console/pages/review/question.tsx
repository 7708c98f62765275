// What is being decided: the records with their entities, and why a person is asked.
import type { ReactNode } from "react";
import { useOutline } from "../../api/queries.ts";
import type { PairInFull, RecordView } from "../../api/types.ts";
import { Evidence } from "../../records/evidence.tsx";
import { type Side, SideBySide } from "../../records/side-by-side.tsx";
import { counted, number } from "../../ui/format.ts";
import { Card } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";
import { likenessInWords, REASON_NAMES } from "./reasons.ts";

type Rival = NonNullable<PairInFull["rivalRecords"]>[number];

/** Of rivals that are one entity, the best stands for all. */
export const rivalsOf = ({ rivalRecords = [] }: PairInFull): Rival[] =>
  [...Map.groupBy(rivalRecords, ({ entityId }) => entityId).values()].map(([best]) => best!);

function sideOf({ entities }: PairInFull, record: RecordView, more?: ReactNode): Side {
  const others =
    entities.find(({ id }) => id === record.entityId)?.records.filter(({ _id }) => _id !== record._id) ?? [];
  const caption = (
    <>
      <div className="entity-size">
        {others.length > 0 ? `In an entity of ${counted(others.length + 1, "record")}` : "On its own"}
      </div>
      {more}
    </>
  );
  return { record, others, caption };
}

/** `buttonOf` gives the button that chooses a rival, by its position. */
export function Question({ pair, buttonOf }: { pair: PairInFull; buttonOf: (at: number) => ReactNode }) {
  const outline = useOutline().data!;
  const rivals = rivalsOf(pair);
  const choosing = (rival: Rival, at: number) => (
    <div className="row wrap choosing">
      {buttonOf(at)}
      <span>Score {number(rival.score)}</span>
    </div>
  );
  const sides = [
    sideOf(pair, pair.a),
    ...(rivals.length > 0
      ? rivals.map((rival, at) => sideOf(pair, rival, choosing(rival, at)))
      : [sideOf(pair, pair.b)]),
  ];
  const size = sides.reduce((sum, { others }) => sum + others.length + 1, 0);
  const name = <strong>{REASON_NAMES[pair.reason ?? "score"]}.</strong>;
  const grey =
    size > sides.length &&
    "Grey lines are what the other records of each entity say. One in bold is on the other side too.";
  const compared = (
    <Card flush>
      <SideBySide key={pair.id} sides={sides} explanation={pair.explanation} />
    </Card>
  );
  if (rivals.length > 0) {
    return (
      <div className="question">
        <Notice tone="accent">
          {name} {pair.why} {grey}
        </Notice>
        {compared}
      </div>
    );
  }
  // The longer reason stands aside, so that the records start on the first screen.
  return (
    <div className="columns with-aside">
      <div className="question">
        <Notice tone="accent">
          {name} {likenessInWords(pair, outline)}{" "}
          {grey && <strong>Accepting makes one entity of all {number(size)} records.</strong>}
        </Notice>
        {compared}
        {grey && <p className="muted small">{grey}</p>}
      </div>
      <div className="question">
        <Card title="Why you are asked">
          <p className="why">{pair.why}</p>
        </Card>
        <Card>
          <Evidence verdict={pair} rules={outline.rules} />
        </Card>
      </div>
    </div>
  );
}
