import { useQuery } from "@tanstack/react-query";
import { SlidersHorizontal } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { useSearchParams } from "react-router";
import type { Query } from "../../api/client.ts";
import { getting, useOutline, useSchemaName } from "../../api/queries.ts";
import type { Overview } from "../../api/types.ts";
import { Button, type Choices, Field, Select } from "../../ui/controls.tsx";
import { useParam } from "../../ui/hooks.ts";
import { REASON_NAMES } from "./reasons.ts";

const NARROWING = ["reason", "system", "table", "rule", "minScore", "maxScore"];
const ORDERS: Choices = [
  ["highest", "Highest score"],
  ["lowest", "Lowest score"],
  ["informative", "Most telling"],
];

export const filterOf = (params: URLSearchParams): Query =>
  Object.fromEntries([...params].filter(([name]) => name === "order" || NARROWING.includes(name)));

export const isNarrowed = (filter: Query): boolean => NARROWING.some((name) => name in filter);

/** With one thing to choose from, there is nothing to narrow. */
function Choice({ name, label, choices }: { name: string; label: string; choices: Choices }) {
  const [value, setValue] = useParam(name);
  if (choices.length < 2 && value === "") return null;
  return <Select label={label} value={value} choices={[["", "Any"], ...choices]} onChange={setValue} />;
}

/** A half-typed number is not applied: it counts on Enter, or on leaving the field. */
function ScoreLimit({ name, label, usual }: { name: string; label: string; usual: number }) {
  const [value, setValue] = useParam(name);
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  const apply = () => setValue(typed === "" ? "" : String(Math.min(100, Math.max(0, Number(typed)))));
  return (
    <Field label={label}>
      {(id) => (
        <input
          id={id}
          type="number"
          min={0}
          max={100}
          step="any"
          placeholder={String(usual)}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
          onBlur={apply}
          onKeyDown={(event) => event.key === "Enter" && apply()}
        />
      )}
    </Field>
  );
}

export function Filters({ children }: { children: ReactNode }) {
  const { tables, rules } = useOutline().data!;
  const [order, setOrder] = useParam("order", "highest");
  const schema = useSchemaName();
  // Under a key of its own, so that it is not read again after each decision.
  const overview = useQuery({ ...getting<Overview>("/overview", { schema }), queryKey: ["systems", schema] });
  const systems = overview.data?.systems.map(({ system }) => system) ?? [];
  // After a choice with the mouse, A, R and S are meant for the pair, and not for the list that still has the focus.
  const isByPointer = useRef(false);
  const [params] = useSearchParams();
  const [isUnfolded, setUnfolded] = useState(() => isNarrowed(filterOf(params)));
  return (
    <div
      className={isUnfolded ? "filters" : "filters folded"}
      onPointerDown={() => (isByPointer.current = true)}
      onKeyDown={() => (isByPointer.current = false)}
      onChange={({ target }) => isByPointer.current && target instanceof HTMLSelectElement && target.blur()}
    >
      <div className="unfold">
        <Button icon={SlidersHorizontal} onClick={() => setUnfolded(true)}>
          Filters
        </Button>
      </div>
      <Select label="Show first" value={order} choices={ORDERS} onChange={setOrder} />
      <Choice name="reason" label="Reason" choices={Object.entries(REASON_NAMES)} />
      <Choice name="system" label="System" choices={systems.map((system) => [system, system])} />
      <Choice name="table" label="Table" choices={tables.map(({ tableName, display }) => [tableName, display])} />
      <Choice
        name="rule"
        label="Rule"
        choices={rules
          .filter(({ action }) => action === "EID")
          .map((rule) => [String(rule.order), rule.actionText || `Rule ${rule.order}`])}
      />
      <ScoreLimit name="minScore" label="Score from" usual={0} />
      <ScoreLimit name="maxScore" label="Score to" usual={100} />
      {children}
    </div>
  );
}
