import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { call, path } from "../../api/client.ts";
import { useMay, useSchemaName, useSchemas } from "../../api/queries.ts";
import type { SchemaSource, SchemaStatus } from "../../api/types.ts";
import { useSettled } from "../../ui/hooks.ts";

const TYPING_MS = 350;

/** Text, and the version that it started from. */
interface Draft {
  text: string;
  version: number;
}

/** The editor writes every line end as \n. */
export const sourceOf = ({ source }: SchemaSource): string => source.replace(/\r\n?/g, "\n");

/** The text being edited, which outlives a visit to another page, and what the service finds in it. */
export function useDraft(saved: SchemaSource) {
  const [schema, mayEdit] = [useSchemaName(), useMay("admin")];
  const stored = `onefold.draft.${schema}`;
  const [draft, setDraft] = useState<Draft>(() => {
    const kept = mayEdit && sessionStorage.getItem(stored);
    return kept ? (JSON.parse(kept) as Draft) : { text: sourceOf(saved), version: saved.version };
  });

  function setText(text: string, base = saved): void {
    const isChanged = text !== sourceOf(base);
    const next = { text, version: isChanged ? draft.version : base.version };
    setDraft(next);
    if (isChanged) sessionStorage.setItem(stored, JSON.stringify(next));
    else sessionStorage.removeItem(stored);
  }

  const source = useSettled(draft.text, TYPING_MS);
  const check = useQuery({
    queryKey: ["check", schema, source],
    queryFn: ({ signal }) =>
      call<Pick<SchemaStatus, "errors" | "warnings">>("POST", path`/schemas/${schema}/check`, {
        body: { source },
        signal,
      }),
    enabled: mayEdit,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const status = useSchemas().data?.items.find(({ name }) => name === schema);
  return {
    text: draft.text,
    /** The text as it was last checked. */
    source,
    setText,
    status,
    isChanged: draft.text !== sourceOf(saved),
    isOutdated: draft.version !== saved.version,
    check,
    isValid: source === draft.text && !check.isPlaceholderData && check.data?.errors.length === 0,
  };
}
