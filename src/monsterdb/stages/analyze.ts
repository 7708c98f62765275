import { z } from "zod";
import type { FuzzyCollection } from "../collections/fuzzy.ts";
import { openFuzzy } from "../collections/open.ts";
import { define, options } from "../definition.ts";
import {
  countKeys,
  countPurposes,
  generateKeys,
  inspectKey,
  inspectStored,
  standardiseOne,
} from "../matching/analysis.ts";
import { invalid } from "../mistakes.ts";
import type { Stream } from "../streams.ts";

const name = z.string().optional();

export const analyze = define(
  {
    usage:
      "analyze({Index, InspectKey? | GenerateKeyForID?}) or analyze({Standardize, StandardizeForID? | InspectStandardized?})",
    does: "shows a fuzzy collection's keys or standardised values",
    takes: z.tuple([
      options({
        Index: name,
        InspectKey: name,
        GenerateKeyForID: name,
        Standardize: name,
        StandardizeForID: name,
        InspectStandardized: name,
      }),
    ]),
  },
  ([given], { run, collection }) => {
    const {
      Index = "",
      InspectKey = "",
      GenerateKeyForID = "",
      StandardizeForID = "",
      InspectStandardized = "",
    } = given;
    const forms: Record<string, (records: FuzzyCollection) => Stream | Promise<Stream>> = {
      Index: (records) => countKeys(records, Index),
      "Index InspectKey": (records) => inspectKey(records, Index, InspectKey),
      "GenerateKeyForID Index": (records) => generateKeys(records, Index, GenerateKeyForID),
      Standardize: countPurposes,
      "Standardize StandardizeForID": (records) => standardiseOne(records, StandardizeForID),
      "InspectStandardized Standardize": (records) => inspectStored(records, collection, InspectStandardized),
    };
    const form = forms[Object.keys(given).sort().join(" ")];
    if (!form) throw invalid("analyze takes Index or Standardize, with at most one of its own further options");
    if ((given.Standardize ?? "STD_1") !== "STD_1") throw invalid(`Standardize takes "STD_1"`);
    return { source: async () => form(await openFuzzy(run, collection, "analyze")) };
  },
);
