// Recall and false hits of screening, on generated names:  node bench/screening.mjs [LISTED] [SEED]
// Each listed party is looked up once under another spelling, and as many strangers from the same generator are too.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ONEFOLD, printTable } from "./measure.mjs";
import { kindsOfNames } from "./screening-names.mjs";

const [size = 5000, seed = 1] = process.argv.slice(2).map(Number);
const { kinds, below } = kindsOfNames(seed);
const names = Object.keys(kinds);
const birthDate = () => new Date(Date.UTC(1940, 0, 1 + below(22_000))).toISOString().slice(0, 10);

const seen = new Set();
function party(at) {
  const kind = names[at % names.length];
  for (;;) {
    const made = kinds[kind]();
    if (seen.has(made.listed)) continue;
    seen.add(made.listed);
    return { kind, ...made, born: made.table === "Person" ? birthDate() : "" };
  }
}
const parties = Array.from({ length: 2 * size }, (_, at) => party(at));
const list = parties
  .slice(0, size)
  .map(({ table, listed, born }, id) => ({ Table: table, id, name: listed, birth_date: born }));
const customers = parties.map(({ variant, born }, id) => ({ id, name: variant, birth_date: below(2) ? born : "" }));

const folder = mkdtempSync(join(tmpdir(), "onefold-bench-"));
function screen(...flags) {
  const files = ["customers.json", "--against", "list.json", "--id", "id", "--out", "out.ndjson"];
  execFileSync(process.execPath, [ONEFOLD, "match", ...files, "--all", "--quiet", ...flags], {
    cwd: folder,
    stdio: "inherit",
  });
  const tallies = Object.fromEntries([...names, "all"].map((name) => [name, { found: 0, falseHits: 0 }]));
  for (const line of readFileSync(join(folder, "out.ndjson"), "utf8").trimEnd().split("\n")) {
    const { id, match_key: key } = JSON.parse(line);
    for (const tally of [tallies[parties[id].kind], tallies.all]) {
      if (key === String(id)) tally.found++;
      else if (key && id >= size) tally.falseHits++;
    }
  }
  return (name) => {
    const count = list.filter(({ id }) => name === "all" || parties[id].kind === name).length;
    return [(tallies[name].found / count).toFixed(3), ((1000 * tallies[name].falseHits) / count).toFixed(0)];
  };
}
try {
  writeFileSync(join(folder, "list.json"), JSON.stringify(list));
  writeFileSync(join(folder, "customers.json"), JSON.stringify(customers));
  const [shipped, inferred] = [screen("--schema", "screening"), screen("--prefer", "recall")];
  printTable(
    ["names", "`screening`: recall", "false hits", "no schema, `--prefer recall`: recall", "false hits"],
    [...names, "all"].map((name) => [name, ...shipped(name), ...inferred(name)]),
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
