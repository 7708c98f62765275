import { z } from "zod";
import { attributeType } from "../classifying/rows.ts";
import { define, document } from "../definition.ts";
import { invalid } from "../mistakes.ts";
import { shown } from "../operators/values.ts";

export const arrf = define(
  {
    usage: "arrf({attribute: type, …}?)",
    does: "tells the classifier stages the attributes' types",
    takes: z.tuple([document.optional()]),
  },
  ([types = {}], place) => {
    for (const [name, type] of Object.entries(types)) {
      if (attributeType.safeParse(type).success) continue;
      throw invalid(`${name} is numeric, nominal, string, date or a list of values, and not ${shown(type)}`);
    }
    place.attributeTypes = types;
    return { pipe: (input) => input };
  },
);
