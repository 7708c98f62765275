// What the server makes of a file's columns, for a new schema and for a new system alike.
import type { ReactNode } from "react";
import type { Inference } from "../../api/types.ts";
import { Badge, type Choices, Select } from "../../ui/controls.tsx";
import { percent } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";

type Column = Omit<Inference["columns"][number], "matchClass">;

interface Proposed<Each extends Column> extends Pick<Inference, "rows" | "idColumn" | "sourceColumn"> {
  columns: Each[];
}

export const classChoices = (classes: Inference["classes"]): Choices =>
  classes
    .map(({ name, compares }): [string, string] => [name, compares.charAt(0).toUpperCase() + compares.slice(1)])
    .sort(([, a], [, b]) => a.localeCompare(b));

export const Notes = ({ notes, hasIds, isStale }: { notes: string[]; hasIds: boolean; isStale: boolean }) => (
  <ul className="notes" aria-busy={isStale}>
    {notes.map((note, at) => (
      <li key={at}>{note}</li>
    ))}
    {!hasIds && <li>No column identifies the rows, so each gets a key made from its content.</li>}
  </ul>
);

export interface Identity {
  id?: string;
  source?: string;
}

interface IdentityProps {
  proposed: Proposed<Column>;
  chosen: Identity;
  onChoose: (chosen: Identity) => void;
}

export function IdentityColumns({ proposed, chosen, onChoose }: IdentityProps) {
  const columns = proposed.columns.flatMap(({ name, filled }) => (filled === null ? [] : [[name, name] as const]));
  const choices: Choices = [["", "None"], ...columns];
  return (
    <>
      <Select
        label="Id column"
        value={chosen.id ?? proposed.idColumn ?? ""}
        choices={choices}
        onChange={(id) => onChoose({ ...chosen, id })}
      />
      <Select
        label="System column"
        value={chosen.source ?? proposed.sourceColumn ?? ""}
        choices={choices}
        onChange={(source) => onChoose({ ...chosen, source })}
      />
    </>
  );
}

interface ColumnsProps<Each extends Column> {
  proposed: Proposed<Each>;
  /** The headings of the `controls`. */
  head: string[];
  controls: (column: Each) => ReactNode[];
}

export function Columns<Each extends Column>({ proposed, head, controls }: ColumnsProps<Each>) {
  const { columns, rows, idColumn, sourceColumn } = proposed;
  return (
    <Card title="Columns" note="Correct any that were misread. Columns that are not compared are still kept." flush>
      <div className="mapping">
        <Table label="Columns" head={["Column", "Examples", numeric("Filled"), ...head]}>
          {columns.map((column) => (
            <tr key={column.name}>
              <th scope="row" className="clipped">
                {column.name}
              </th>
              <td className="muted clipped filling">{column.examples.join("  ·  ")}</td>
              <td className="numeric">{column.filled !== null && percent(column.filled / rows)}</td>
              {column.name === idColumn || column.name === sourceColumn ? (
                <td className="control" colSpan={head.length}>
                  <Badge tone="accent">{column.name === idColumn ? "The row’s id" : "The row’s system"}</Badge>
                </td>
              ) : (
                controls(column).map((control, at) => (
                  <td key={at} className="control" data-label={head[at]}>
                    {control}
                  </td>
                ))
              )}
            </tr>
          ))}
        </Table>
      </div>
    </Card>
  );
}
