import { useEffect } from "react";
import { useSchemaName, useSchemas } from "../api/queries.ts";

const STORED = "onefold.schema";

/** The schemas that serve, the one last opened first. */
export function useSchemaNames(): string[] | undefined {
  const names = useSchemas().data?.items.flatMap(({ name, version }) => (version > 0 ? name : []));
  const last = localStorage.getItem(STORED);
  return names?.toSorted((a, b) => Number(b === last) - Number(a === last));
}

/** The schema that the sidebar leads into, also on pages that belong to none. */
export function useCurrentSchema(): string {
  const [named, names = []] = [useSchemaName(), useSchemaNames()];
  const current = names.includes(named) ? named : undefined;
  useEffect(() => {
    if (current) localStorage.setItem(STORED, current);
  }, [current]);
  return current ?? names[0] ?? "";
}
