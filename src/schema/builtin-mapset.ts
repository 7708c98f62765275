// The files of mapset/ ship with the package and are validated by its tests, so they are read without checks.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../package-path.ts";
import type { DynamicRule } from "./types.ts";

let rules: DynamicRule[] | undefined;
let digest: string | undefined;

function readRules(file: string): DynamicRule[] {
  const listed = JSON.parse(readFileSync(packagePath(`mapset/${file}`), "utf8")) as DynamicRule[];
  for (const rule of listed) rule.parent ??= "";
  return listed;
}

/** The first layer of dynamic rules. */
export const builtinMapset = (): DynamicRule[] =>
  (rules ??= readdirSync(packagePath("mapset"))
    .filter((file) => file.endsWith(".json"))
    .sort()
    .flatMap(readRules));

/** Changes when the built-in rules do, and so tells that stored keys and links are out of date. */
export const builtinMapsetDigest = (): string =>
  (digest ??= createHash("sha256").update(JSON.stringify(builtinMapset())).digest("hex"));
