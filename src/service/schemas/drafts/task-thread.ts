// The work that would keep the server from answering.
import { serve } from "../../../threads/serve.ts";
import { effectOf } from "./effect.ts";
import { inferSchema } from "./infer.ts";
import { refitSource } from "./refit.ts";

export const calls = serve({ effect: effectOf, infer: inferSchema, refit: refitSource });
