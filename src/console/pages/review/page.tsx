import { useState } from "react";
import { useSearchParams } from "react-router";
import { useMay, useSchemaName } from "../../api/queries.ts";
import { Segments } from "../../ui/controls.tsx";
import { useParam } from "../../ui/hooks.ts";
import { Page } from "../../ui/layout.tsx";
import { AcceptBatch } from "./accept-batch.tsx";
import { Decided } from "./decided.tsx";
import { filterOf, Filters } from "./filters.tsx";
import { Queue } from "./queue.tsx";

export default function ReviewPage() {
  const schema = useSchemaName();
  const [status, setStatus] = useParam("status", "open");
  const mayDecide = useMay("reviewer");
  const [batches, setBatches] = useState(0);
  const filter = { schema, ...filterOf(useSearchParams()[0]) };
  return (
    <Page
      title="Review"
      lead="Is it one entity, or two?"
      actions={
        <Segments
          label="Status"
          value={status === "open" ? "open" : "decided"}
          onChange={setStatus}
          choices={[
            ["open", "Open"],
            ["decided", "Decided"],
          ]}
        />
      }
    >
      {status === "open" ? (
        <>
          <Filters>{mayDecide && <AcceptBatch filter={filter} onDone={() => setBatches(batches + 1)} />}</Filters>
          <Queue key={JSON.stringify([filter, batches])} filter={filter} />
        </>
      ) : (
        <Decided />
      )}
    </Page>
  );
}
