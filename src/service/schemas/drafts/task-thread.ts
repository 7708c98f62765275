// The work that would keep the server from answering.
import { inheritPlugins } from "../../../plugins.ts";
import { serve } from "../../../threads/serve.ts";
import { effectOf } from "./effect.ts";
import { inferSchema } from "./infer.ts";
import { refitSource } from "./refit.ts";
import { planSystem } from "./system.ts";

export const calls = serve({
  inheritPlugins,
  effect: effectOf,
  infer: inferSchema,
  refit: refitSource,
  system: planSystem,
});
