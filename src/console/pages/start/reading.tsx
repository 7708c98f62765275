// How a chosen file is read, with its first rows to judge that by.
import { useMemo, useState } from "react";
import type { FilePreview } from "../../api/types.ts";
import { type Choices, Select } from "../../ui/controls.tsx";
import { Card, Table } from "../../ui/layout.tsx";
import { Notice } from "../../ui/states.tsx";
import { Asking } from "./asking.tsx";
import { useFileQuery } from "./use-file-query.ts";

/** Of plain text, so much shows the first rows. Other formats may be read from their end. */
const HEAD_BYTES = 4 * 2 ** 20;
const PLAIN_TEXT = /\.(csv|tsv|psv|txt|ndjson|jsonl)$/i;
const NOT_TEXT = /\.(xlsx|parquet)$/i;

const SEPARATORS: Choices = [
  [",", "Comma"],
  [";", "Semicolon"],
  ["\t", "Tab"],
  ["|", "Vertical bar"],
  [" ", "Space"],
];

const ENCODINGS: Choices = [
  ["", "As guessed"],
  ["utf-8", "Unicode (UTF-8)"],
  ["windows-1252", "Western European"],
  ["windows-1250", "Central European"],
  ["windows-1257", "Baltic"],
  ["windows-1251", "Cyrillic"],
  ["windows-1253", "Greek"],
  ["windows-1254", "Turkish"],
  ["windows-1255", "Hebrew"],
  ["windows-1256", "Arabic"],
  ["shift_jis", "Japanese"],
  ["euc-kr", "Korean"],
  ["gb18030", "Simplified Chinese"],
  ["big5", "Traditional Chinese"],
];

interface Chosen {
  sheet?: string;
  encoding?: string;
  delimiter?: string;
}

export function useReading(file: File, schema?: string) {
  const [chosen, choose] = useState<Chosen>({});
  const head = useMemo(
    () => (PLAIN_TEXT.test(file.name) ? new File([file.slice(0, HEAD_BYTES)], file.name) : file),
    [file],
  );
  const query = useFileQuery<FilePreview>("/file-preview", { schema, ...chosen }, head);
  const preview = query.isCurrent ? query.answer : undefined;
  return {
    file,
    chosen,
    choose,
    query,
    /** Undefined until there are rows to load. */
    preview: preview?.rows.length ? preview : undefined,
    /** What is shown is what is loaded. */
    options: { encoding: chosen.encoding, sheet: preview?.sheet, delimiter: preview?.delimiter },
  };
}

export type Reading = ReturnType<typeof useReading>;

function Settings({ reading: { file, chosen, choose, query } }: { reading: Reading }) {
  const { sheet = "", sheets = [], delimiter } = query.answer ?? {};
  const separator = chosen.delimiter ?? delimiter;
  const others: Choices = separator && !SEPARATORS.some(([each]) => each === separator) ? [[separator, separator]] : [];
  const isText = sheets.length === 0 && !NOT_TEXT.test(file.name);
  if (!isText && sheets.length < 2) return null;
  return (
    <div className="settings card-body">
      {sheets.length > 1 && (
        <Select
          label="Sheet"
          value={chosen.sheet ?? sheet}
          choices={sheets.map((name) => [name, name])}
          onChange={(name) => choose({ sheet: name })}
        />
      )}
      {isText && (
        <Select
          label="Encoding"
          value={chosen.encoding ?? ""}
          choices={ENCODINGS}
          onChange={(encoding) => choose({ ...chosen, encoding: encoding || undefined })}
        />
      )}
      {separator !== undefined && (
        <Select
          label="Separator"
          value={separator}
          choices={[...SEPARATORS, ...others]}
          onChange={(each) => choose({ ...chosen, delimiter: each })}
        />
      )}
    </div>
  );
}

export function ReadingCard({ reading }: { reading: Reading }) {
  const { query, file } = reading;
  const { answer, error } = query;
  const where = answer?.sheets && answer.sheets.length > 1 ? `The sheet ${answer.sheet}` : file.name;
  return (
    <>
      <Asking query={query} doing="Reading the first rows" />
      {query.isCurrent && !reading.preview && (
        <Notice tone="bad">{where} has no rows, so there is nothing to load.</Notice>
      )}
      {answer && !error && answer.warnings.length > 0 && <Notice tone="warn">{answer.warnings.join("\n")}</Notice>}
      {(answer ?? error) && (
        <Card title="How the file is read" note="Check that the columns are apart, and the accents right." flush>
          <Settings reading={reading} />
          {answer && !error && answer.columns.length > 0 && (
            <Table label="The first rows" head={answer.columns}>
              {answer.rows.map((row, at) => (
                <tr key={at}>
                  {row.map((cell, column) => (
                    <td key={column} className="clipped">
                      {cell}
                    </td>
                  ))}
                </tr>
              ))}
            </Table>
          )}
        </Card>
      )}
    </>
  );
}
