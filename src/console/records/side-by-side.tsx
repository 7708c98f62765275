import { type CSSProperties, type ReactNode, useState } from "react";
import { useOutline } from "../api/queries.ts";
import type { RecordView, Verdict } from "../api/types.ts";
import { Button } from "../ui/controls.tsx";
import { counted } from "../ui/format.ts";
import { Scroll } from "../ui/layout.tsx";
import { type ComparedRow, comparedRows } from "./compared-rows.ts";
import { Difference } from "./difference.tsx";
import { NamedRecord } from "./origin.tsx";

const OTHER_VALUES_SHOWN = 2;
/** Up to this many rows, none is folded away. */
const FEW_ROWS = 8;

export interface Side {
  record: RecordView;
  /** The other records of its entity. */
  others: RecordView[];
  /** Stands below its name. */
  caption?: ReactNode;
}

const loosely = (text = ""): string => text.trim().replace(/\s+/g, " ").toLowerCase();

/** What the rest of the entity says where it differs from the record: first what another side says too, then the commonest. */
function OtherValues({ side, sides, row, isWhole }: Omit<RowProps, "isSame"> & { side: Side }) {
  const own = loosely(row.read(side.record));
  const across = new Set(
    sides
      .flatMap((each) => (each === side ? [] : [each.record, ...each.others]))
      .map((each) => loosely(row.read(each))),
  );
  const isShared = (text: string | undefined) => across.has(loosely(text));
  const texts = side.others.flatMap((other) => row.read(other) ?? []).filter((text) => loosely(text) !== own);
  const values = [...Map.groupBy(texts, (text) => loosely(text)).values()].toSorted(
    (x, y) => Number(isShared(y[0])) - Number(isShared(x[0])) || y.length - x.length,
  );
  const shown = isWhole ? values : values.slice(0, OTHER_VALUES_SHOWN);
  if (values.length === 0) return null;
  return (
    <ul className="other-values" aria-label="In the entity's other records">
      {shown.map(([text, ...again], at) => (
        <li key={text}>
          {isShared(text) ? <strong>{text}</strong> : text}
          {again.length > 0 && <span className="unbroken"> ×{again.length + 1}</span>}
          {at === shown.length - 1 && values.length > shown.length && (
            <span className="missing unbroken"> and {values.length - shown.length} more</span>
          )}
        </li>
      ))}
    </ul>
  );
}

interface RowProps {
  row: ComparedRow;
  sides: Side[];
  /** The first two mean the same, as 13/08/1969 and 1969-08-13 do, and so nothing is marked between them. */
  isSame: boolean;
  isWhole: boolean;
}

function Row({ row, sides, isSame, isWhole }: RowProps) {
  const texts = sides.map(({ record }) => row.read(record));
  // Of a list, only the best pair of items is known to agree.
  const isMarked = !isSame || `${texts[0]}${texts[1]}`.includes("\n");
  // The first is set against the second only where that is the only one.
  const against = (at: number) =>
    at < 2 && !isMarked ? undefined : at > 0 ? texts[0] : sides.length === 2 ? texts[1] : undefined;
  return (
    <tr>
      <th scope="row">{row.name}</th>
      {sides.map((side, at) => (
        <td key={side.record._id}>
          <Difference text={texts[at]} other={against(at)} />
          <OtherValues side={side} sides={sides} row={row} isWhole={isWhole} />
        </td>
      ))}
    </tr>
  );
}

/** The first record against each of the others. `explanation` is of the first two. */
export function SideBySide({ sides, explanation = [] }: { sides: Side[]; explanation?: Verdict["explanation"] }) {
  const [isWhole, setWhole] = useState(false);
  const members = sides.map(({ record, others }) => [record, ...others]);
  const rows = comparedRows(useOutline().data!, members.flat());
  const agreeing = explanation
    .flatMap((rule) => rule.purposes)
    .flatMap(({ purposeName, a, b }) => (a !== null && a === b ? purposeName : []));
  // Where one side alone has a value, there is nothing to compare.
  const compared = rows.filter(({ read }) => members.filter((records) => records.some(read)).length > 1);
  const shown = isWhole || rows.length <= FEW_ROWS || compared.length === 0 ? rows : compared;
  const folded = rows.length - shown.length;
  const mayBeCut = sides.some(({ others }) => others.length > OTHER_VALUES_SHOWN);
  return (
    <>
      <Scroll label="The records, side by side">
        <table className="side-by-side" aria-label="The records" style={{ "--sides": sides.length } as CSSProperties}>
          <thead>
            <tr>
              <td />
              {sides.map(({ record, caption }) => (
                <th key={record._id} scope="col">
                  <NamedRecord of={record} />
                  {caption}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, at) => (
              <Row
                key={at}
                row={row}
                sides={sides}
                isSame={row.purposes.some((purpose) => agreeing.includes(purpose))}
                isWhole={isWhole}
              />
            ))}
          </tbody>
        </table>
      </Scroll>
      {(folded > 0 || mayBeCut || isWhole) && (
        <div className="card-foot">
          <Button kind="quiet" onClick={() => setWhole(!isWhole)}>
            {isWhole ? "Show less" : "Show every value"}
          </Button>
          {folded > 0 && <span className="muted small">{counted(folded, "column")} filled on one side only</span>}
        </div>
      )}
    </>
  );
}
