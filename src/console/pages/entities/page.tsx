import { ArrowLeft, Merge } from "lucide-react";
import { useState } from "react";
import { Link, Navigate, useParams } from "react-router";
import { path } from "../../api/client.ts";
import { useGet, useMay, useSchemaName } from "../../api/queries.ts";
import type { Entity } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { entityPage, schemaPage } from "../../ui/addresses.ts";
import { Button } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Page } from "../../ui/layout.tsx";
import { Failure, Loading } from "../../ui/states.tsx";
import { Erase } from "./erase.tsx";
import { Golden } from "./golden.tsx";
import { Links } from "./graph.tsx";
import { History } from "./history.tsx";
import { MergeDialog } from "./merge.tsx";
import { Records } from "./records.tsx";
import { Relationships } from "./relationships.tsx";

export default function EntityPage() {
  const [schema, { id = "" }] = [useSchemaName(), useParams()];
  const { data: entity, error, refetch, isFetching } = useGet<Entity>(path`/entities/${id}`, { schema }, { gcTime: 0 });
  const mayDecide = useMay("reviewer");
  const [isMerging, setMerging] = useState(false);
  const back = (
    <Link className="back small" to={schemaPage(schema, "entities")}>
      <ArrowLeft />
      Entities
    </Link>
  );
  if (!entity)
    return (
      <Page title="Entity" above={back}>
        {error ? <Failure error={error} retry={refetch} /> : <Loading />}
      </Page>
    );
  const systems = new Set(entity.records.map(({ system }) => system)).size;
  return (
    <Page
      title={nameOf(entity)}
      above={back}
      lead={
        <>
          {counted(entity.size, "record")} from {counted(systems, "system")} · <code>{entity.id}</code>
        </>
      }
      actions={
        mayDecide && (
          <Button icon={Merge} onClick={() => setMerging(true)}>
            Merge with…
          </Button>
        )
      }
    >
      {entity.id !== id && !isFetching && <Navigate replace to={entityPage(schema, entity.id)} />}
      <Failure error={error} retry={refetch} />
      <div className="columns with-aside">
        <Golden entity={entity} />
        <div>
          <Links entity={entity} />
        </div>
      </div>
      <Records key={entity.id} entity={entity} />
      <Relationships key={`around ${entity.id}`} entity={entity} />
      <History id={entity.id} />
      <Erase entity={entity} />
      {isMerging && <MergeDialog entity={entity} onClose={() => setMerging(false)} />}
    </Page>
  );
}
