import { Link, Outlet } from "react-router";
import { useOutline, useSchemaName } from "../api/queries.ts";
import { Page } from "../ui/layout.tsx";
import { Failure, Loading } from "../ui/states.tsx";

/** The pages of one schema, once its outline is known. They start afresh in another schema. */
export function InSchema() {
  const schema = useSchemaName();
  const { data, error, refetch } = useOutline();
  if (data) return <Outlet key={schema} />;
  if (!error) return <Loading />;
  return (
    <Page title="This schema cannot be opened" lead={<Link to="/">Go to the start</Link>}>
      <Failure error={error} retry={refetch} />
    </Page>
  );
}
