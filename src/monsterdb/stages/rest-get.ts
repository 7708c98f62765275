import { z } from "zod";
import { define, optionsOr } from "../definition.ts";
import { isDocument, isList, isNil, type Document } from "../operators/values.ts";
import { allowedUrl, getFromUrl } from "../rest.ts";
import type { Run } from "../run.ts";

async function documentsAt(run: Run, url: URL): Promise<Document[]> {
  const reply = await getFromUrl(run, url);
  return (isList(reply) ? reply : [reply]).map((value) => (isDocument(value) ? value : { value }));
}

export const restGet = define(
  {
    usage: "restGet({url}?)",
    does: "gives what a URL answers: the one named, or else each document's url",
    takes: z.tuple([optionsOr("url", { url: z.string().optional() }).optional()]),
  },
  ([given], { run }) => {
    if (given?.url !== undefined) {
      const url = allowedUrl(run, given.url);
      return { source: () => documentsAt(run, url) };
    }
    return {
      async *pipe(input) {
        for await (const { url } of input) if (!isNil(url)) yield* await documentsAt(run, allowedUrl(run, url));
      },
    };
  },
);
