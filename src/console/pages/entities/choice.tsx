import { useEffect, useState } from "react";
import type { EntitySummary } from "../../api/types.ts";
import { nameOf } from "../../records/origin.tsx";
import { counted } from "../../ui/format.ts";
import { Failure } from "../../ui/states.tsx";
import { Details } from "./details.tsx";
import { SearchBox, useEntities } from "./search.tsx";

const CHOICES_SHOWN = 5;

interface ChoiceProps {
  besides: { id: string; label: string };
  /** Told undefined when a new search no longer shows the one that was chosen. */
  onChoose: (other: EntitySummary | undefined) => void;
}

/** A search for another entity, which starts with this one's name. */
export function EntityChoice({ besides, onChoose }: ChoiceProps) {
  const [typed, setTyped] = useState(besides.label.slice(0, 200));
  const [chosenId, choose] = useState<string>();
  const { list, entities, isSearching } = useEntities(typed);
  const others = entities.filter(({ id }) => id !== besides.id).slice(0, CHOICES_SHOWN);
  const chosen = others.find(({ id }) => id === chosenId);
  useEffect(() => onChoose(chosen), [chosen, onChoose]);
  return (
    <>
      <SearchBox value={typed} onChange={setTyped} />
      {others.length === 0 ? (
        <p className="muted" role="status">
          {isSearching ? "Searching…" : "No other entity was found. Try a part of the name."}
        </p>
      ) : (
        <div className="options" role="radiogroup" aria-label="The other entity">
          {others.map((other) => (
            <label key={other.id}>
              <input type="radio" name="other" checked={other === chosen} onChange={() => choose(other.id)} />
              <span>
                <strong>{nameOf(other)}</strong> <span className="muted small">{counted(other.size, "record")}</span>
              </span>
              <span className="muted small">
                <Details entity={other} />
              </span>
            </label>
          ))}
        </div>
      )}
      <Failure error={list.error} />
    </>
  );
}
