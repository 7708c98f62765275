import { setFlagsFromString } from "node:v8";

export function tuneV8(): void {
  // Seeing the common values stay, V8 would make every parsed value long-lived from the start, though most die at once.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // Every thread compiles the match classes for itself. With V8's own limits, that takes a fifth of a large run's CPU.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
  setFlagsFromString("--no-turbo-loop-peeling");
  // Every core has a thread of ours, so helpers for a short collection only wait for each other.
  setFlagsFromString("--no-parallel-scavenge");
}

/** On a machine with much memory, V8 lets each thread's heap grow to four times what it holds. */
export const keepHeapsSmall = (): void => setFlagsFromString("--heap-growing-percent=120");
