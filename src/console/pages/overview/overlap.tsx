import type { Overview } from "../../api/types.ts";
import { number, percent } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";
import { estimateNote } from "./charts.tsx";

const MOST_SYSTEMS = 8;

export function Overlap({ systems, estimated }: Pick<Overview, "systems" | "estimated">) {
  const shown = systems.slice(0, MOST_SYSTEMS);
  if (systems.length < 2) {
    return (
      <Card title="Overlap between systems">
        <p className="muted">With records from two systems or more, this shows how many entities they share.</p>
      </Card>
    );
  }
  const note = `The entities that ${systems.length > MOST_SYSTEMS ? "the largest" : "two"} systems share.`;
  return (
    <Card title="Overlap between systems" note={note + estimateNote(estimated)} flush>
      <Table
        label="Overlap between systems"
        head={[
          "System",
          numeric("Records"),
          numeric("Entities"),
          ...shown.map(({ system }) => numeric(`In ${system}`)),
        ]}
      >
        {shown.map(({ system, records, entities, shared }, row) => (
          <tr key={system}>
            <th scope="row">{system}</th>
            <td className="numeric">{number(records)}</td>
            <td className="numeric">{number(entities)}</td>
            {shown.map((other, column) => {
              const share = entities > 0 ? shared[column]! / entities : 0;
              return row === column ? (
                <td key={other.system} className="numeric muted">
                  –
                </td>
              ) : (
                <td
                  key={other.system}
                  className="numeric"
                  title={`${percent(share)} of the entities of ${system}`}
                  style={{ background: `color-mix(in srgb, var(--chart) ${share * 45}%, transparent)` }}
                >
                  {number(shared[column]!)}
                </td>
              );
            })}
          </tr>
        ))}
      </Table>
    </Card>
  );
}
