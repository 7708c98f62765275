import { useMutation } from "@tanstack/react-query";
import { Dices } from "lucide-react";
import { useState } from "react";
import { Link, useNavigate } from "react-router";
import { drawAudit } from "../../api/edits.ts";
import { useMay, useSchemaName } from "../../api/queries.ts";
import type { Audit, Page as Paged } from "../../api/types.ts";
import { usePages } from "../../api/use-pages.ts";
import { Log, WhoAndWhen } from "../../records/log.tsx";
import { auditPage } from "../../ui/addresses.ts";
import { Button, Field } from "../../ui/controls.tsx";
import { counted, number, percent } from "../../ui/format.ts";
import { Card, Page } from "../../ui/layout.tsx";
import { Failure } from "../../ui/states.tsx";

function Draw() {
  const [schema, navigate] = [useSchemaName(), useNavigate()];
  const [size, setSize] = useState("100");
  const drawing = useMutation({
    mutationFn: () => drawAudit(schema, Number(size)),
    onSuccess: ({ id }) => navigate(auditPage(schema, id)),
  });
  return (
    <Card title="A new audit" note="The more pairs you judge, the narrower the interval.">
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          drawing.mutate();
        }}
      >
        <div className="filters">
          <Field label="Pairs">
            {(id) => (
              <input
                id={id}
                type="number"
                required
                min={1}
                max={1000}
                value={size}
                onChange={(event) => setSize(event.target.value)}
              />
            )}
          </Field>
          <div>
            <Button type="submit" kind="primary" icon={Dices} busy={drawing.isPending}>
              Draw a sample
            </Button>
          </div>
        </div>
        <Failure error={drawing.error} />
      </form>
    </Card>
  );
}

export default function AuditsPage() {
  const schema = useSchemaName();
  const list = usePages<Paged<Omit<Audit, "items">>>("/audits", { schema, limit: 50 });
  return (
    <Page title="Audits" lead="How many of the merged pairs are right? Judging a random sample of them tells.">
      {useMay("reviewer") && <Draw />}
      <Log
        list={list}
        label="Audits"
        head={["Sample", "Precision", "Progress", "Drawn"]}
        none="No audit has been drawn yet"
      >
        {({ id, size, population, judged, precision, low, high, by, at }) => (
          <>
            <td>
              <Link to={auditPage(schema, id)}>
                {number(size)} of {counted(population, "merged pair")}
              </Link>
            </td>
            <td>
              {precision === null ? (
                <span className="missing">not known yet</span>
              ) : (
                <>
                  <strong>{percent(precision)}</strong>{" "}
                  <span className="muted">
                    ({percent(low!)} to {percent(high!)})
                  </span>
                </>
              )}
            </td>
            <td className="brief">
              {number(judged)} of {number(size)} judged
            </td>
            <td className="brief">
              <WhoAndWhen by={by} at={at} />
            </td>
          </>
        )}
      </Log>
    </Page>
  );
}
