import type { Task } from "../../../store/matching/bulk-tasks.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import type { Core } from "../../service.ts";
import type { RoundSizes } from "../sizes.ts";
import type { StepClock } from "../step-clock.ts";

/** A task in hand. */
export interface Work {
  transaction: Transaction;
  core: Core;
  /** Of the task's generation, unless a rebuild has replaced that. */
  schema: LiveSchema;
  task: Task;
  sizes: RoundSizes;
  clock: StepClock;
  /** Lets this matcher begin another span, while the database stores the links of this one. */
  onScored: () => void;
}
