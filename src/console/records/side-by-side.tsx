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

const Row = ({ name, a, b }: { name: string; a: string | undefined; b: string | undefined }) => (
  <tr>
    <th scope="row">{name}</th>
    <td>
      <Difference text={a} other={b} />
    </td>
    <td>
      <Difference text={b} other={a} />
    </td>
  </tr>
);

/** Records of two tables have no columns in common, so their purposes' values are set side by side first. */
export function SideBySide({ pair: { a, b, explanation } }: { pair: Pair }) {
  const { fields, texts } = useFields([a, b]);
  const purposes = new Map(explanation.flatMap((rule) => rule.purposes).map((each) => [each.purposeName, each]));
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
        {fields.map(({ name, display }) => (
          <Row key={name} name={display} a={texts[0]!.get(name)} b={texts[1]!.get(name)} />
        ))}
      </tbody>
    </table>
  );
}
