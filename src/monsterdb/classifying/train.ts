import { Thread } from "../../threads/thread.ts";
import type { buildClassifier, BuildRequest } from "../classifiers/index.ts";
import type { Run } from "../run.ts";
import { inTurn } from "../turns.ts";
import type { calls } from "./train-thread.ts";

/** Training can take many seconds, so it runs on a thread of its own, one at a time, and ends with its statement. */
export const train = ({ signal }: Run, request: BuildRequest): Promise<ReturnType<typeof buildClassifier>> =>
  inTurn("training", signal, () =>
    new Thread<typeof calls>("monsterdb/classifying/train-thread.js", { signal }).callOnce("buildClassifier", request),
  );
