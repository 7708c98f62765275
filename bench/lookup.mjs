// `onefold match` of a list against a register ten times its size, beside `onefold dedupe` of the register.
import { readFileSync, writeFileSync } from "node:fs";
import { median, ONEFOLD, printTable, rowOfKey, timed, withPeople } from "./measure.mjs";

/** The generated register holds duplicates, so a row is right if its best hit is any record of its person. */
function judge(result, entityOf, listRows) {
  const known = new Set(entityOf.subarray(listRows));
  const counts = { findable: 0, called: 0, right: 0 };
  for (const line of result.trimEnd().split("\n").slice(1)) {
    const entity = entityOf[rowOfKey(line.slice(0, line.indexOf(",")))];
    const [, key] = /,(?:matched|ambiguous),(r\d+),/.exec(line) ?? [];
    counts.findable += Number(known.has(entity));
    counts.called += Number(key !== undefined);
    counts.right += Number(key !== undefined && entityOf[rowOfKey(key)] === entity);
  }
  return `precision ${(counts.right / counts.called).toFixed(4)}, recall ${(counts.right / counts.findable).toFixed(4)}`;
}

export function lookup({ rows, runs, skew }) {
  const listRows = Math.ceil(rows / 10);
  return withPeople(rows + listRows, { skew }, async (people) => {
    const [header, ...lines] = readFileSync(people.path("records.csv"), "utf8").split("\n");
    const [list, register, out] = ["list.csv", "register.csv", "out.csv"].map((name) => people.path(name));
    writeFileSync(list, [header, ...lines.slice(0, listRows)].join("\n"));
    writeFileSync(register, [header, ...lines.slice(listRows)].join("\n"));
    const rounds = Array.from({ length: runs }, () => ({
      dedupe: timed(ONEFOLD, "dedupe", register, "--id", "id", "--out", out),
      match: timed(ONEFOLD, "match", list, "--against", register, "--id", "id", "--out", out),
    }));
    const figure = (command, name) => median(rounds.map((round) => round[command][name]));
    const figures = (command) => ["seconds", "cpuSeconds", "megabytes"].map((name) => figure(command, name).toFixed(1));
    printTable(
      ["command", "wall s", "CPU s", "peak MB"],
      ["dedupe", "match"].map((command) => [command, ...figures(command)]),
    );
    const share = (figure("match", "seconds") / figure("dedupe", "seconds")).toFixed(2);
    const accuracy = judge(readFileSync(out, "utf8"), await people.entitiesIn("truth.csv"), listRows);
    console.log(`\n${listRows} rows against ${rows} take ${share}× the time of dedupe. Best hits: ${accuracy}.`);
  });
}
