import { Boxes, SearchX } from "lucide-react";
import { useEffect, useState } from "react";
import { Link, useNavigationType } from "react-router";
import { useSchemaName } from "../../api/queries.ts";
import type { EntitySummary } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { entityPage } from "../../ui/addresses.ts";
import { Badge, Segments, ShowMore } from "../../ui/controls.tsx";
import { counted, number } from "../../ui/format.ts";
import { useParam } from "../../ui/hooks.ts";
import { Card, numeric, Page, Table } from "../../ui/layout.tsx";
import { Empty, Failure, Loading } from "../../ui/states.tsx";
import { Details } from "./details.tsx";
import { SearchBox, useEntities } from "./search.tsx";

const SYSTEMS_SHOWN = 2;

function EntityRow({ entity }: { entity: EntitySummary }) {
  const systems = [...new Set(entity.records.map(({ system }) => system))];
  return (
    <tr>
      <th scope="row" className="clipped">
        <Link to={entityPage(useSchemaName(), entity.id)}>{nameOf(entity)}</Link>
      </th>
      <td className="muted clipped filling">
        <Details entity={entity} />
      </td>
      <td>
        <div className="row">
          {systems.slice(0, SYSTEMS_SHOWN).map((system) => (
            <Badge key={system}>{system}</Badge>
          ))}
          {systems.length > SYSTEMS_SHOWN && <Badge>+{systems.length - SYSTEMS_SHOWN}</Badge>}
        </div>
      </td>
      <td className="numeric">{number(entity.size)}</td>
    </tr>
  );
}

export default function EntitiesPage() {
  const [q, setQ] = useParam("q");
  // The field keeps its own text, since the address follows a moment later.
  const [typed, setTyped] = useState(q);
  const isOwnChange = useNavigationType() === "REPLACE";
  useEffect(() => {
    if (!isOwnChange) setTyped(q);
  }, [q, isOwnChange]);
  const [show, setShow] = useParam("show", "all");
  const { list, entities, isSearching, showMore } = useEntities(typed, show === "all" ? 1 : 2);
  const total = list.data?.pages[0]?.total;
  const tally =
    total === undefined
      ? `${number(entities.length)}${list.hasNextPage ? " found so far" : " found"}`
      : counted(total, "entity", "entities");
  return (
    <Page title="Entities" lead={<span role="status">{isSearching ? "Searching…" : tally}</span>}>
      <div className="row">
        <SearchBox
          value={typed}
          onChange={(text) => {
            setTyped(text);
            setQ(text);
          }}
        />
        <Segments
          label="Show"
          value={show}
          onChange={setShow}
          choices={[
            ["all", "All"],
            ["duplicates", "With duplicates"],
          ]}
        />
      </div>
      <Failure error={list.error} retry={list.refetch} />
      {!list.error && (
        <Card flush>
          {entities.length > 0 ? (
            <div className="entity-list">
              <Table label="Entities" head={["Entity", "Details", "Systems", numeric("Records")]}>
                {entities.map((entity) => (
                  <EntityRow key={entity.id} entity={entity} />
                ))}
              </Table>
            </div>
          ) : isSearching ? (
            <Loading />
          ) : typed.trim() ? (
            <Empty icon={SearchX} title={`Nothing found for “${typed.trim()}”`}>
              Try fewer words, or a part of one.
            </Empty>
          ) : (
            <Empty icon={Boxes} title={show === "all" ? "No entities yet" : "No entity has more than one record"} />
          )}
        </Card>
      )}
      {list.hasNextPage && entities.length > 0 && <ShowMore busy={isSearching} onClick={showMore} />}
    </Page>
  );
}
