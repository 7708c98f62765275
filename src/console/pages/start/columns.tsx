import type { Inference } from "../../api/types.ts";
import { Badge, type Choices, Select } from "../../ui/controls.tsx";
import { percent } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";

const choicesOf = (classes: Inference["classes"]): Choices => [
  ["none", "Not compared"],
  ...classes
    .map(({ name, compares }): [string, string] => [name, compares.charAt(0).toUpperCase() + compares.slice(1)])
    .sort(([, a], [, b]) => a.localeCompare(b)),
];

interface ColumnsProps {
  inference: Inference;
  corrected: Map<string, string>;
  onCorrect: (column: string, matchClass: string) => void;
}

export function Columns({ inference, corrected, onCorrect }: ColumnsProps) {
  const { columns, rows, idColumn, sourceColumn } = inference;
  const choices = choicesOf(inference.classes);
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
                  choices={choices}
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
