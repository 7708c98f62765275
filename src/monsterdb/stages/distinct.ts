import { define, nothing } from "../definition.ts";
import { withoutRepeats } from "../spill.ts";

export const distinct = define(
  { usage: "distinct()", does: "drops each document that equals an earlier one", takes: nothing },
  (_, { run }) => ({ pipe: (input) => withoutRepeats(run, input) }),
);
