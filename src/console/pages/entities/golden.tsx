import type { Entity } from "../../api/types.ts";
import { useFields } from "../../records/fields.ts";
import { Origin } from "../../records/origin.tsx";
import { Card, Table } from "../../ui/layout.tsx";

const SOURCES_SHOWN = 2;

/** A nested value is chosen with the column that holds it. */
function sourcesOf({ provenance }: Entity, name: string) {
  const holders = Object.entries(provenance).filter(([column]) => name === column || name.startsWith(`${column}.`));
  return holders.toSorted(([a], [b]) => b.length - a.length)[0]?.[1] ?? [];
}

export function Golden({ entity }: { entity: Entity }) {
  const tables = new Set(entity.records.map(({ table }) => table));
  const { fields, texts } = useFields([...tables].map((table) => ({ table, record: entity.golden })));
  return (
    <Card title="Golden record" note="The best value of each column, and the record that it comes from." flush>
      <div className="golden">
        <Table label="Golden record" head={["Column", "Value", "Source"]} tall>
          {fields.map(({ name, display }) => {
            const sources = sourcesOf(entity, name);
            return (
              <tr key={name}>
                <th scope="row" className="muted value">
                  {display}
                </th>
                <td className="value">{texts[0]!.get(name)}</td>
                <td>
                  {sources.slice(0, SOURCES_SHOWN).map((source) => (
                    <div key={source._id}>
                      <Origin of={source} />
                    </div>
                  ))}
                  {sources.length > SOURCES_SHOWN && (
                    <span className="muted small">and {sources.length - SOURCES_SHOWN} more</span>
                  )}
                </td>
              </tr>
            );
          })}
        </Table>
      </div>
    </Card>
  );
}
