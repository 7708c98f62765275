import { serve } from "../../threads/serve.ts";
import { buildClassifier } from "../classifiers/index.ts";

export const calls = serve({ buildClassifier });
