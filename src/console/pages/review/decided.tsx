import { useMutation } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { download } from "../../api/client.ts";
import { useMay, useSchemaName } from "../../api/queries.ts";
import type { Page, Pair } from "../../api/types.ts";
import { usePages } from "../../api/use-pages.ts";
import { Log, TypedFilter, useWhoAndWhen, WhoAndWhenFilters } from "../../records/log.tsx";
import { Button, type Choices, Select } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { useParam } from "../../ui/hooks.ts";
import { Failure } from "../../ui/states.tsx";
import { DECIDED_HEAD, DecidedCells } from "./decided-cells.tsx";
import { ImportDecisions } from "./import.tsx";

const VERDICTS: Choices = [
  ["decided", "Any"],
  ["accepted", "Same"],
  ["rejected", "Different"],
];

export function Decided() {
  const schema = useSchemaName();
  const [status, setStatus] = useParam("status", "open");
  const narrowing = { q: useParam("q")[0].trim() || undefined, ...useWhoAndWhen() };
  const list = usePages<Page<Pair>>("/review", { schema, status, ...narrowing, limit: 50 });
  const total = list.data?.pages[0]?.total;
  const isNarrowed = status !== "decided" || Object.values(narrowing).some(Boolean);
  const saving = useMutation({
    mutationFn: () => download("/export", { schema, what: "decisions", format: "csv" }, `${schema}-decisions.csv`),
  });
  return (
    <>
      <div className="filters">
        <TypedFilter name="q" label="Record" type="search" hint="A name, a key or any other value" />
        <Select label="Verdict" value={status} choices={VERDICTS} onChange={setStatus} />
        <WhoAndWhenFilters />
      </div>
      <div className="row spread">
        <strong role="status">{total !== undefined && counted(total, "decided pair")}</strong>
        <div className="row">
          {useMay("reviewer") && <ImportDecisions />}
          <Button icon={Download} busy={saving.isPending} onClick={() => saving.mutate()}>
            Download all
          </Button>
        </div>
      </div>
      <Failure error={saving.error} />
      <Log
        list={list}
        label="Decided pairs"
        head={DECIDED_HEAD}
        none={isNarrowed ? "No decided pair fits these filters" : "No pair has been decided yet"}
      >
        {({ a, b, decision }) => <DecidedCells a={a} b={b} decision={decision!} />}
      </Log>
    </>
  );
}
