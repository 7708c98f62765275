import { Problem } from "../../problem.ts";
import type { Algorithm } from "./algorithm.ts";
import { bayesNet } from "./bayes-net.ts";
import { logistic } from "./logistic.ts";
import { naiveBayes } from "./naive-bayes.ts";
import { j48 } from "./trees/j48.ts";
import { randomForest, randomTree } from "./trees/random-trees.ts";
import { repTree } from "./trees/rep-tree.ts";

export const ALGORITHMS: Algorithm[] = [j48, repTree, randomTree, randomForest, naiveBayes, bayesNet, logistic];

export function findAlgorithm(name: string): Algorithm {
  const found = ALGORITHMS.find((algorithm) => algorithm.name === name);
  if (found) return found;
  const names = ALGORITHMS.map((algorithm) => algorithm.name).join(", ");
  throw new Problem(422, `there is no classifier ${JSON.stringify(name)}; there are ${names}`);
}
