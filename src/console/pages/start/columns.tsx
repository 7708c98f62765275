import type { Inference, MatchClassName } from "../../api/types.ts";
import { Badge, type Choices, Select } from "../../ui/controls.tsx";
import { percent } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";

const CLASSES_IN_WORDS: Record<MatchClassName, string> = {
  MatchPersonName: "A person’s name",
  MatchCompanyName: "An organisation’s name",
  MatchText: "A title or description",
  MatchString: "A short label or place",
  MatchAddress: "A street address",
  MatchPostcode: "A postcode",
  MatchCountry: "A country",
  MatchPhone: "A phone number",
  MatchEmail: "An email address",
  MatchUrl: "A web address",
  MatchDate: "A date",
  MatchNumber: "A number",
  MatchIdentifier: "An identifier",
  MatchGeo: "A point on the map",
};
const CHOICES: Choices = [["none", "Not compared"], ...Object.entries(CLASSES_IN_WORDS)];

interface ColumnsProps {
  inference: Inference;
  corrected: Map<string, string>;
  onCorrect: (column: string, matchClass: string) => void;
}

export function Columns({ inference: { columns, rows, idColumn, sourceColumn }, corrected, onCorrect }: ColumnsProps) {
  return (
    <Card title="Columns" note="Correct any that were misread. Columns that are not compared are still kept." flush>
      <Table label="Columns" head={["Column", "Examples", numeric("Filled"), "Compared as"]}>
        {columns.map(({ name, examples, filled, matchClass }) => (
          <tr key={name}>
            <th scope="row" className="clipped">
              {name}
            </th>
            <td className="muted clipped filling">{examples.join("  ·  ")}</td>
            <td className="numeric">{filled !== null && percent(filled / rows)}</td>
            <td className="control">
              {name === idColumn || name === sourceColumn ? (
                <Badge tone="accent">{name === idColumn ? "The row’s id" : "The row’s system"}</Badge>
              ) : (
                <Select
                  bare
                  label={`Compare ${name} as`}
                  value={corrected.get(name) ?? matchClass ?? "none"}
                  choices={CHOICES}
                  onChange={(chosen) => onCorrect(name, chosen)}
                />
              )}
            </td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
