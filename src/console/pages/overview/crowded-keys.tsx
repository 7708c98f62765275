import { useGet, useSchemaName } from "../../api/queries.ts";
import type { CrowdedKeys as Crowded } from "../../api/types.ts";
import { Badge } from "../../ui/controls.tsx";
import { number } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";
import { Loaded } from "../../ui/states.tsx";

export function CrowdedKeys() {
  const crowded = useGet<Crowded>(
    "/keys/crowded",
    { schema: useSchemaName(), limit: 8 },
    { refetchOnWindowFocus: false },
  );
  const total = crowded.data?.total;
  return (
    <Card
      title="Crowded keys"
      note="A key that too many records share finds no candidates. It is often a placeholder, or a very common name."
      actions={
        total !== undefined && <Badge tone={total > 0 ? "warn" : "good"}>{total > 0 ? number(total) : "None"}</Badge>
      }
      flush
    >
      <Loaded query={crowded}>
        {({ items }) =>
          items.length > 0 && (
            <Table label="Crowded keys" head={["Key", "Index", numeric("Records"), numeric("Threshold")]}>
              {items.map(({ indexName, key, records, threshold }, at) => (
                <tr key={at}>
                  <td>
                    <code>{key}</code>
                  </td>
                  <td>{indexName}</td>
                  <td className="numeric">{number(records)}</td>
                  <td className="numeric">{number(threshold)}</td>
                </tr>
              ))}
            </Table>
          )
        }
      </Loaded>
    </Card>
  );
}
