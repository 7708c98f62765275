import { Problem } from "../problem.ts";
import type { Format, ReadOptions } from "./types.ts";

export type Container = "gzip" | "zip" | "parquet";

const CONTAINERS: [RegExp, Container][] = [
  [/^1f8b/, "gzip"],
  [/^504b0(304|506)/, "zip"],
  // "PAR1" and a control byte, since a header too may begin with those letters.
  [/^50415231(?:1|0[^9ad])/, "parquet"],
];

const UNSUPPORTED: [RegExp, string][] = [
  [/^d0cf11e0/, "an old (.xls) or password-protected workbook; save it as xlsx without a password, or as CSV"],
  [/^255044462d/, "a PDF document, not a table"],
  [
    /^(425a683.3141|fd377a58|28b52ffd|377abcaf|526172211a)/,
    "packed with a method other than gzip or zip; unpack it first",
  ],
  [/^(89504e47|ffd8ff)/, "an image, not a table"],
];

/** What the first bytes say, unless they are text. */
export function containerOf(head: Buffer): Container | undefined {
  const start = head.toString("hex", 0, 8);
  const unsupported = UNSUPPORTED.find(([magic]) => magic.test(start));
  if (unsupported) throw new Problem(400, `the file is ${unsupported[1]}`);
  return CONTAINERS.find(([magic]) => magic.test(start))?.[1];
}

const LABELS: [RegExp, Format][] = [
  [/(\.|\/|\/x-)(ndjson|jsonl|jsonlines|ldjson)$/, "ndjson"],
  [/[./+]json$/, "json"],
  [/[./+]xml$/, "xml"],
  [/(\.vcf|[./-]vcard)$/, "vcard"],
  [/[./](csv|tsv|psv|tab|tab-separated-values)$/, "csv"],
];

function labelledFormat({ contentType, name }: ReadOptions): Format | undefined {
  const labels = [contentType?.split(";")[0], name?.replace(/\.gz$/i, "")];
  const formats = labels.map((label = "") => LABELS.find(([ending]) => ending.test(label.trim().toLowerCase()))?.[1]);
  return formats.find(Boolean);
}

/** A record on each line is read line by line whatever the label, so that one bad line costs only itself. */
function jsonKind(start: string, label: Format | undefined): Format {
  const [first = "", second = ""] = start.split(/\s*[\r\n]\s*/, 2);
  if (/^\[|[{[,:]$/.test(first) && (label !== "ndjson" || /^[[{]$|^\[\s*\{/.test(first))) return "json";
  return label === "ndjson" || (second.startsWith("{") && !first.endsWith(",")) ? "ndjson" : "json";
}

/** The format of a text. Content that is plainly JSON or XML outranks the name and the content type. */
export function textFormatOf(head: string, options: ReadOptions): Format {
  const start = head.trimStart();
  const label = options.format ?? labelledFormat(options);
  if (head.split("\0", 10).length === 10) throw new Problem(400, "the file is binary, in no format that can be read");
  if (label === "xlsx" || label === "parquet") throw new Problem(400, `the file is not in ${label} format`);
  if (options.format === "csv" || options.format === "xml" || options.format === "vcard") return options.format;
  if (/^BEGIN:VCARD\s*[\r\n]/i.test(start)) return "vcard";
  if (/^<(!doctype html|html)/i.test(start)) throw new Problem(400, "the file is a web page, not a table");
  if (start.startsWith("<?xml") || (label !== "csv" && /^<[!\p{L}_]/u.test(start))) return "xml";
  if (label === "json" || label === "ndjson" || /^(\{\s*["}]|\[\s*[{\]])/.test(start)) return jsonKind(start, label);
  return label ?? "csv";
}

export const charsetOf = (contentType = ""): string | undefined => /;\s*charset="?([\w-]+)/i.exec(contentType)?.[1];
