import fs from "node:fs";
import path from "node:path";
import { scratchFolder } from "../support/programs.js";
import { flatDefinition } from "../support/schemas.js";

/** Words with the same letters are one; with one letter more, nearly. `changes` is source that overrides members. */
export const anagramSource = (changes = "") => `export default [{
  name: "MatchAnagram",
  compares: "a jumbled word",
  role: "identifier",
  standardise(text) {
    if (text === "boom") throw new Error("no booms");
    return [...text.toLowerCase().replace(/[^a-z]/g, "")].sort().join("");
  },
  keys: (value) => [value.slice(0, 3)],
  score: (a, b) => (b.endsWith("zz") ? NaN : b.startsWith(a) ? 96 : 0),
  ${changes}
}];`;

export const WORDS = flatDefinition("words", { word: "MatchAnagram" });
export const ROWS = ["Listen", "silent!", "untiles", "lantern", "42", "42"].map((word, at) => ({
  id: `${at + 1}`,
  word,
}));
export const GROUPS = ["1 2 3", "4", "5", "6"];
export const csvOf = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((row) => `${row.join()}\n`).join("");

/** A folder with these files, and the path of a file in it. */
export function folderWith(files) {
  const folder = scratchFolder();
  const at = (name) => path.join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    fs.writeFileSync(at(name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return at;
}
