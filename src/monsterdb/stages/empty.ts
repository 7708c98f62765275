import { define, nothing } from "../definition.ts";

export const empty = define({ usage: "empty()", does: "starts from no documents", takes: nothing }, () => ({
  source: () => [],
}));
