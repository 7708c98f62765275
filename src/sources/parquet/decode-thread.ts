import { serve } from "../../threads/serve.ts";
import { decodeParquet } from "./decode.ts";

let parts: ReturnType<typeof decodeParquet>;

export const calls = serve({
  open(path: string, maxBytes: number | undefined) {
    parts = decodeParquet(path, maxBytes);
  },
  /** The outline, then rows, and undefined at the end of the file. */
  next: async () => (await parts.next()).value as unknown,
});
