import type { SourceRecord } from "../../engine/types.ts";
import { flatten } from "../../sources/write.ts";
import type { BlockingLoss } from "../../learn/blocking-loss.ts";
import type { Accuracy } from "../../learn/evaluate.ts";
import { counted } from "../../learn/report/html.ts";
import type { FileEvaluation, ShownMistake } from "./evaluation.ts";

const WIDTH = 160;

const figures = (name: string, { precision, recall, f1 }: Accuracy): string =>
  name.padEnd(9) + [precision, recall, f1].map((figure) => figure.toFixed(4).padStart(11)).join("");

/** A cell cannot send the terminal a command. */
const recordLine = (record: SourceRecord): string =>
  `    ${Object.values(flatten(record)).filter(Boolean).join(" | ")}`.replaceAll(/\p{Cc}/gu, " ").slice(0, WIDTH);

function reason({ verdict, sharesKey }: ShownMistake, wasMerged: boolean): string[] {
  if (!verdict) return [];
  const rule = verdict.explanation.find(({ order }) => order === verdict.rule?.order);
  const isLink = verdict.acceptance === "Auto-Match";
  let cause = "";
  if (rule?.veto) cause = `, vetoed (${rule.veto})`;
  else if (wasMerged && !(isLink && sharesKey)) cause = ", joined through other rows";
  else if (!wasMerged && isLink)
    cause = sharesKey ? ", but held back or its keys are crowded" : ", but no key in common";
  const purposes = (rule?.purposes ?? [])
    .filter(({ a, b }) => a !== null && b !== null)
    .map(
      ({ purposeName, score, weight }) =>
        `${purposeName} ${Math.round(score)} (${weight > 0 ? "+" : ""}${weight.toFixed(1)})`,
    );
  return [`    scored ${verdict.score}${cause}: ${purposes.join(", ")}`];
}

function mistakes(title: string, list: ShownMistake[], wasMerged: boolean): string[] {
  const lines = list.flatMap((mistake) => [
    `  ${counted(mistake.pairs)} ${mistake.pairs === 1 ? "pair" : "pairs like this"}:`,
    recordLine(mistake.a),
    recordLine(mistake.b),
    ...reason(mistake, wasMerged),
  ]);
  return list.length > 0 ? ["", title, ...lines] : [];
}

function lossLine({ pairs, noSharedKey, onlyCrowdedKeys }: BlockingLoss): string {
  const share = ((100 * (noSharedKey + onlyCrowdedKeys)) / (pairs || 1)).toFixed(2);
  return `The indexes lose ${share}% of ${counted(pairs)} true pairs: ${counted(noSharedKey)} share no key, ${counted(onlyCrowdedKeys)} only crowded keys.`;
}

export function evaluationText({ records, entities, pairs, blocking, ...rest }: FileEvaluation): string {
  return [
    "".padEnd(9) + ["precision", "recall", "F1"].map((name) => name.padStart(11)).join(""),
    figures("pairwise", rest.pairwise),
    figures("B-cubed", rest.bCubed),
    "",
    `${counted(records)} rows: ${counted(entities.found)} entities found, ${counted(entities.true)} true.`,
    `${counted(pairs.found)} pairs found, ${counted(pairs.true)} true, ${counted(pairs.right)} both.`,
    blocking ? lossLine(blocking) : "Add --schema to see why each error was made, and what the indexes lost.",
    ...mistakes("Wrongly merged, the worst first:", rest.wronglyMerged, true),
    ...mistakes("Wrongly split, the worst first:", rest.wronglySplit, false),
  ].join("\n");
}
