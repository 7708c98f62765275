import { Navigate, useParams } from "react-router";
import { path } from "../../api/client.ts";
import { useGet, useSchemaName } from "../../api/queries.ts";
import type { StoredRecord } from "../../api/types.ts";
import { entityPage } from "../../ui/addresses.ts";
import { Page } from "../../ui/layout.tsx";
import { Loaded, Notice } from "../../ui/states.tsx";

/** A record's address leads to the entity that it is in now. */
export default function EntityOfRecord() {
  const [schema, { id = "" }] = [useSchemaName(), useParams()];
  const record = useGet<StoredRecord>(path`/records/${id}`, { schema }, { gcTime: 0, refetchInterval: 2000 });
  return (
    <Page title="Entity">
      <Loaded query={record}>
        {({ entityId }) =>
          entityId ? (
            <Navigate replace to={entityPage(schema, entityId)} />
          ) : (
            <Notice tone="accent">This record is still being matched.</Notice>
          )
        }
      </Loaded>
    </Page>
  );
}
