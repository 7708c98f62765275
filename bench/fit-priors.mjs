// Fits the part "fitted" of src/learn/priors/priors.json: how each role's scores spread in true matches.
//   node bench/fit-priors.mjs SET…      A set is as bench/accuracy.mjs takes it. Build again afterwards.
import { readFile, writeFile } from "node:fs/promises";
import { applyEdits, modify } from "jsonc-parser";
import { fittedFrom, levelsByRole, readSet } from "./labelled.mjs";

const file = new URL("../src/learn/priors/priors.json", import.meta.url);
const seen = [];
for (const set of process.argv.slice(2)) seen.push(await levelsByRole(await readSet(set)));
const text = await readFile(file, "utf8");
await writeFile(file, applyEdits(text, modify(text, ["fitted"], fittedFrom(seen), {})));
console.error(`Fitted to ${seen.length} sets. Run npm run format, then npm run build.`);
