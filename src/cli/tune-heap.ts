import { setFlagsFromString } from "node:v8";

/** Seeing the common values stay, V8 would make every parsed value long-lived from the start, though most die at once. */
export const tuneHeap = (): void => setFlagsFromString("--no-allocation-site-pretenuring");
