import { parentPort, workerData } from "node:worker_threads";
import { buildClassifier, type BuildRequest } from "../classifiers/index.ts";
import { Problem } from "../../problem.ts";
import type { Answer } from "./train.ts";

function answer(): Answer {
  try {
    return { built: buildClassifier(workerData as BuildRequest) };
  } catch (error) {
    if (error instanceof Problem) return { status: error.status, detail: error.message };
    throw error;
  }
}

parentPort?.postMessage(answer(), []);
