import { Link } from "react-router";
import { useSchemaName } from "../api/queries.ts";
import type { Pair, PurposeExplanation, RecordView } from "../api/types.ts";
import { entityPage } from "../ui/addresses.ts";
import { spaced } from "../ui/format.ts";
import { Difference } from "./difference.tsx";
import { useFields } from "./fields.ts";
import { nameOf, Origin } from "./origin.tsx";

function Heading({ of }: { of: RecordView }) {
  const schema = useSchemaName();
  return (
    <th scope="col">
      <div className="record-name">
        {of.entityId ? <Link to={entityPage(schema, of.entityId)}>{nameOf(of)}</Link> : nameOf(of)}
      </div>
      <Origin of={of} />
    </th>
  );
}

interface RowProps {
  name: string;
  a: string | undefined;
  b: string | undefined;
  /** The two mean the same, as 13/08/1969 and 1969-08-13 do, and so nothing is marked. */
  isSame: boolean;
}

function Row({ name, a, b, isSame }: RowProps) {
  // Of a list, only the best pair of items is known to agree.
  const isMarked = !isSame || `${a}${b}`.includes("\n");
  return (
    <tr>
      <th scope="row">{name}</th>
      <td>
        <Difference text={a} other={isMarked ? b : undefined} />
      </td>
      <td>
        <Difference text={b} other={isMarked ? a : undefined} />
      </td>
    </tr>
  );
}

function ColumnRows({ pair, purposes }: { pair: Pair; purposes: PurposeExplanation[] }) {
  const { fields, texts } = useFields([pair.a, pair.b]);
  const agreeing = purposes.flatMap(({ purposeName, a, b }) => (a !== null && a === b ? purposeName : []));
  return fields.map(({ name, display, purposes: readers }) => (
    <Row
      key={name}
      name={display}
      a={texts[0]!.get(name)}
      b={texts[1]!.get(name)}
      isSame={readers.some((reader) => agreeing.includes(reader))}
    />
  ));
}

const PurposeRows = ({ purposes }: { purposes: PurposeExplanation[] }) =>
  purposes
    .filter(({ a, b }) => a ?? b)
    .map(({ purposeName, a, b, score }) => (
      <Row key={purposeName} name={spaced(purposeName)} a={a ?? undefined} b={b ?? undefined} isSame={score === 100} />
    ));

function AsSent({ of }: { of: RecordView }) {
  const { fields, texts } = useFields([of]);
  return (
    <dl>
      {fields.map(({ name, display }) => (
        <div key={name}>
          <dt className="muted small">{display}</dt>
          <dd className="value">{texts[0]!.get(name)}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Records of two tables have no columns in common, so their purposes' values are set side by side instead. */
export function SideBySide({ pair }: { pair: Pair }) {
  const { a, b, explanation } = pair;
  const named = new Map(explanation.flatMap((rule) => rule.purposes).map((each) => [each.purposeName, each]));
  const purposes = [...named.values()];
  return (
    <>
      <table className="side-by-side" aria-label="The two records">
        <thead>
          <tr>
            <td />
            <Heading of={a} />
            <Heading of={b} />
          </tr>
        </thead>
        <tbody>
          {a.table === b.table ? <ColumnRows pair={pair} purposes={purposes} /> : <PurposeRows purposes={purposes} />}
        </tbody>
      </table>
      {a.table !== b.table && (
        <details className="as-sent">
          <summary>Both records as they were sent</summary>
          <div className="columns">
            <AsSent of={a} />
            <AsSent of={b} />
          </div>
        </details>
      )}
    </>
  );
}
