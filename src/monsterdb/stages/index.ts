import type { Definition } from "../definition.ts";
import { addFields } from "./add-fields.ts";
import { analyze } from "./analyze.ts";
import { arrf } from "./arrf.ts";
import { between } from "./between.ts";
import { bucket } from "./bucket.ts";
import { classifierBuild } from "./classifier-build.ts";
import { classifierPredict } from "./classifier-predict.ts";
import { classifierTree } from "./classifier-tree.ts";
import { cluster } from "./cluster.ts";
import { coerce } from "./coerce.ts";
import { compare } from "./compare.ts";
import { countStage } from "./count.ts";
import { distinct } from "./distinct.ts";
import { empty } from "./empty.ts";
import { evaluate } from "./evaluate.ts";
import { first } from "./first.ts";
import { fuzzy } from "./fuzzy.ts";
import { getRelated } from "./get-related.ts";
import { group } from "./group.ts";
import { join } from "./join.ts";
import { last } from "./last.ts";
import { limit } from "./limit.ts";
import { lookup } from "./lookup.ts";
import { match } from "./match.ts";
import { minus } from "./minus.ts";
import { newDocuments } from "./new.ts";
import { out } from "./out.ts";
import { project } from "./project.ts";
import { readFile } from "./read-file.ts";
import { rematch } from "./rematch.ts";
import { replaceRoot } from "./replace-root.ts";
import { restGet } from "./rest-get.ts";
import { skip } from "./skip.ts";
import { sort } from "./sort.ts";
import { spinOut } from "./spin-out.ts";
import { split } from "./split.ts";
import { switchTo } from "./switch.ts";
import { union } from "./union.ts";
import { unset } from "./unset.ts";
import { unwind } from "./unwind.ts";
import { writeFile } from "./write-file.ts";

const alias = (name: string, definition: Definition): Definition => ({
  ...definition,
  usage: definition.usage.replace(/^\w+/, name),
});

export const STAGES: Record<string, Definition> = {
  new: newDocuments,
  empty,
  switch: switchTo,
  readFile,
  restGet,
  match,
  find: alias("find", match),
  filter: alias("filter", match),
  minus,
  skip,
  limit,
  first,
  last,
  between,
  distinct,
  evaluate,
  project,
  addFields,
  set: alias("set", addFields),
  unset,
  replaceRoot,
  unwind,
  lookup,
  join,
  union,
  getRelated,
  sort,
  group,
  bucket,
  count: countStage,
  fuzzy,
  rematch,
  compare,
  cluster,
  coerce,
  analyze,
  out,
  split,
  spinOut,
  writeFile,
  arrf,
  classifierBuild,
  classifierPredict,
  classifierTree,
};
