// A matched list: the rows to settle, all rows, and the download. What is settled lives in this page alone.
import { useMutation } from "@tanstack/react-query";
import { CircleCheck, Download } from "lucide-react";
import { useState } from "react";
import type { MatchedList } from "../../../client/lists.ts";
import { download } from "../../api/client.ts";
import { Badge, Button, Segments, type Tone } from "../../ui/controls.tsx";
import { counted } from "../../ui/format.ts";
import { Card, numeric, Table } from "../../ui/layout.tsx";
import { Empty, Failure } from "../../ui/states.tsx";
import { type Choice, DoubtfulRow, type Row } from "./doubtful-row.tsx";

const AT_A_TIME = { doubtful: 10, all: 200 };
const TONES: Partial<Record<Row["status"], Tone>> = { matched: "good", ambiguous: "warn", review: "warn" };

const isDoubtful = ({ status }: Row): boolean => status === "ambiguous" || status === "review";

function settled(row: Row, choice: Choice): Row {
  if (choice === undefined) return row;
  if (choice === "none") return { ...row, status: "none", reason: "settled in the console", matches: [] };
  const matches = [choice, ...row.matches.filter((match) => match !== choice)];
  return { ...row, status: "matched", reason: "settled in the console", matches };
}

function AllRows({ list, rows }: { list: MatchedList; rows: Row[] }) {
  return (
    <Card flush>
      <Table label="All rows" head={["Status", "Match", numeric("Score"), ...list.columns, "Reason"]}>
        {rows.map(({ status, cells, reason, matches: [best] }, at) => (
          <tr key={at}>
            <td>
              <Badge tone={TONES[status]}>{status}</Badge>
            </td>
            <td>{best?.label}</td>
            <td className="numeric">{best?.score}</td>
            {cells.map((cell, column) => (
              <td key={column}>{cell}</td>
            ))}
            <td className="muted">{reason}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}

export function Results({ list, name }: { list: MatchedList; name: string }) {
  const [choices, setChoices] = useState<Record<number, Choice>>({});
  const doubtful = [...list.results.keys()].filter((at) => isDoubtful(list.results[at]!));
  const [view, setView] = useState<keyof typeof AT_A_TIME>(doubtful.length > 0 ? "doubtful" : "all");
  const [pages, setPages] = useState(1);
  const rows = list.results.map((row, at) => settled(row, choices[at]));
  const count = (test: (row: Row) => boolean) => rows.filter(test).length;
  const shown = pages * AT_A_TIME[view];
  const hidden = (view === "all" ? rows : doubtful).length - shown;
  const saving = useMutation({
    mutationFn(as: string) {
      const results = rows.map(({ matches, ...row }) => ({
        ...row,
        matches: matches.map(({ key, score, entityId, record }) => ({ key, score, entityId, record })),
      }));
      const fileName = `${name.replace(/\.[^.]*$/, "")}-matched.${as}`;
      return download("/lists/write", { as, bom: true }, fileName, { columns: list.columns, results });
    },
  });
  return (
    <>
      <p role="status">
        <strong>{counted(rows.length, "row")}:</strong> {count(({ status }) => status === "matched")} matched,{" "}
        {count(isDoubtful)} to settle, {count(({ status }) => status === "none")} not found.
      </p>
      <div className="row spread">
        <Segments
          label="Rows to show"
          value={view}
          choices={[
            ["doubtful", "Doubtful rows"],
            ["all", "All rows"],
          ]}
          onChange={(chosen) => {
            setView(chosen as typeof view);
            setPages(1);
          }}
        />
        <div className="row">
          {Object.entries({ csv: "CSV", xlsx: "Excel" }).map(([as, text]) => (
            <Button key={as} icon={Download} busy={saving.isPending} onClick={() => saving.mutate(as)}>
              Download {text}
            </Button>
          ))}
        </div>
      </div>
      <Failure error={saving.error} />
      {view === "all" ? (
        <AllRows list={list} rows={rows.slice(0, shown)} />
      ) : doubtful.length === 0 ? (
        <Card>
          <Empty icon={CircleCheck} title="No row is in doubt" />
        </Card>
      ) : (
        doubtful
          .slice(0, shown)
          .map((at) => (
            <DoubtfulRow
              key={at}
              list={list}
              row={list.results[at]!}
              choice={choices[at]}
              onChoose={(choice) => setChoices({ ...choices, [at]: choice })}
            />
          ))
      )}
      {hidden > 0 && <Button onClick={() => setPages(pages + 1)}>Show more ({hidden} left)</Button>}
    </>
  );
}
