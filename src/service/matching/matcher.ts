import { setTimeout as sleep } from "node:timers/promises";
import { type Lane, workOwed } from "../../store/records/outbox.ts";
import { storeNextPart } from "../ingest/file/store-part.ts";
import { bulkNext } from "./bulk/round.ts";
import { groupNext } from "./group.ts";
import { linkNext } from "./link/link.ts";
import { warnSparingly } from "../runtime/log.ts";
import { rebuildNext } from "./rebuild.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core } from "../service.ts";

/**
 * Does one round of a schema's small writes, and says whether there were any. Any number of matchers may do so at
 * once: they link side by side, and group one at a time.
 */
async function matchRound(core: Core, schema: LiveSchema): Promise<boolean> {
  const linked = await linkNext(core, schema);
  // While there is more to link, waiting for another matcher's grouping would be idle time.
  return (await groupNext(core, schema, { lane: "small", orSkip: linked })) || linked;
}

/** Takes one step of a schema's large loads and rebuilds, and says whether there was one to take now. */
const bulkStep = async (core: Core, schema: LiveSchema): Promise<boolean> =>
  (await bulkNext(core, schema)) ||
  (await storeNextPart(core, schema)) ||
  (await rebuildNext(core, schema)) ||
  groupNext(core, schema, { lane: "bulk", orSkip: true });

/** For each schema. Several, so that one can compute while another waits for the database. */
const RUNS: Record<Lane, number> = { small: 2, bulk: 3 };
/** For all schemas. Each may need a second connection while it holds one, and the pool must not run dry. */
const MOST_BULK_RUNS = 6;
/** How long a run waits while others finish the step that its next task follows. */
const WAIT_MS = { least: 10, most: 200 };

/** Works off schemas' outboxes. Each lane has runs of its own, so a small write waits for no large one. */
export class Matcher {
  readonly #core: Core;
  readonly #warn: (error: unknown) => void;
  readonly #runs = new Map<Promise<void>, { lane: Lane; schemaId: number }>();
  /** Schemas that were called for while they had all their runs, and that one of those must look at again. */
  readonly #called = new Set<number>();
  #isDraining = false;

  constructor(core: Core) {
    this.#core = core;
    this.#warn = warnSparingly(core.log, "matching failed, and will be tried again");
  }

  /** Whether it has no small writes in hand. */
  get isIdle(): boolean {
    return ![...this.#runs.values()].some(({ lane }) => lane === "small");
  }

  async work(schemaId: number): Promise<void> {
    this.#called.add(schemaId);
    const inBulk: Promise<void>[] = [];
    const callBulk = () => {
      for (let run = 0; run < RUNS.bulk; run++)
        inBulk.push(this.#start("bulk", schemaId, () => this.#workOffBulk(schemaId)));
    };
    await this.#start("small", schemaId, async () => {
      while (!this.#isDraining && this.#called.delete(schemaId)) await this.#workOff(schemaId, callBulk);
    });
    await Promise.all(inBulk);
  }

  /** Lets the rounds in hand commit, and starts no more. */
  async drain(): Promise<void> {
    this.#isDraining = true;
    await Promise.all(this.#runs.keys());
  }

  async #start(lane: Lane, schemaId: number, work: () => Promise<void>): Promise<void> {
    const inLane = [...this.#runs.values()].filter((run) => run.lane === lane);
    if (inLane.filter((run) => run.schemaId === schemaId).length >= RUNS[lane]) return;
    if (lane === "bulk" && inLane.length >= MOST_BULK_RUNS) return;
    const run = work().catch(this.#warn);
    this.#runs.set(run, { lane, schemaId });
    await run;
    this.#runs.delete(run);
  }

  /** Does the work that is owed now. Later writes bring their own call, and until then they gather. */
  async #workOff(schemaId: number, callBulk?: () => void): Promise<void> {
    const core = this.#core;
    let owedThrough: number | null | undefined;
    while (!this.#isDraining) {
      const schema = await core.schemas.byId(schemaId);
      if (!schema) return;
      const { oldest, newest, inBulk } = await workOwed(core.database, schemaId);
      if (inBulk) callBulk?.();
      owedThrough ??= newest;
      if (oldest === null || oldest > owedThrough! || !(await matchRound(core, schema))) return;
    }
  }

  async #workOffBulk(schemaId: number): Promise<void> {
    const core = this.#core;
    for (let wait = WAIT_MS.least; !this.#isDraining;) {
      const schema = await core.schemas.byId(schemaId);
      if (!schema) return;
      if (await bulkStep(core, schema)) {
        wait = WAIT_MS.least;
        continue;
      }
      // Small writes may have waited for a rebuild that cut another short, and a round waits for the links of earlier ones.
      await this.#workOff(schemaId);
      if (!(await workOwed(core.database, schemaId)).inBulk) return;
      await sleep(wait);
      wait = Math.min(2 * wait, WAIT_MS.most);
    }
  }
}
