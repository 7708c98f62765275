import { Link } from "react-router";
import { useSchemaName } from "../api/queries.ts";
import type { Pair, RecordView } from "../api/types.ts";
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
  /** The two standardise alike, as 13/08/1969 and 1969-08-13 do, and so nothing is marked. */
  isSame?: boolean;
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

/** Records of two tables have no columns in common, so their purposes' values are set side by side first. */
export function SideBySide({ pair: { a, b, explanation } }: { pair: Pair }) {
  const { fields, texts } = useFields([a, b]);
  const purposes = new Map(explanation.flatMap((rule) => rule.purposes).map((each) => [each.purposeName, each]));
  const agreeing = [...purposes.values()].flatMap((each) =>
    each.a !== null && each.a === each.b ? each.purposeName : [],
  );
  const aligned = a.table === b.table ? [] : [...purposes.values()].filter((each) => each.a ?? each.b);
  return (
    <table className="side-by-side" aria-label="The two records">
      <thead>
        <tr>
          <td />
          <Heading of={a} />
          <Heading of={b} />
        </tr>
      </thead>
      <tbody>
        {aligned.map((each) => (
          <Row key={each.purposeName} name={spaced(each.purposeName)} a={each.a ?? undefined} b={each.b ?? undefined} />
        ))}
      </tbody>
      <tbody className={aligned.length > 0 ? "as-sent" : undefined}>
        {fields.map(({ name, display, purposes: readers }) => (
          <Row
            key={name}
            name={display}
            isSame={readers.some((reader) => agreeing.includes(reader))}
            a={texts[0]!.get(name)}
            b={texts[1]!.get(name)}
          />
        ))}
      </tbody>
    </table>
  );
}
