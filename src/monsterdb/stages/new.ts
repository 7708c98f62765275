import { z } from "zod";
import { define, document } from "../definition.ts";

export const newDocuments = define(
  { usage: "new(document, …)", does: "starts from the documents given", takes: z.array(document) },
  (documents) => ({ source: () => (documents.length > 0 ? documents : [{}]) }),
);
