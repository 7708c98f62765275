import { z } from "zod";
import { stringifyJson } from "../../sources/json.ts";
import { nameFault } from "../collections/names.ts";
import { openCollection } from "../collections/open.ts";
import { collectionName, define, expression, options } from "../definition.ts";
import { invalid } from "../mistakes.ts";
import { compileExpression } from "../operators/expression.ts";
import { compare, isDocument, isList, shown, type Document } from "../operators/values.ts";
import { afterReading } from "../spill.ts";
import type { Stream } from "../streams.ts";

const MOST_COLLECTIONS = 1000;

export const split = define(
  {
    usage: "split({by, into})",
    does: "saves each document in the collection <into>_<value of by>",
    role: "writer",
    takes: z.tuple([options({ by: expression, into: collectionName })]),
  },
  ([{ by, into }], { run }) => {
    const valueOf = compileExpression(typeof by === "string" && !by.startsWith("$") ? `$${by}` : by);
    const names = new Set<string>();

    async function* addressed(input: Stream) {
      for await (const each of input) {
        const value = valueOf(each);
        const name = `${into}_${typeof value === "string" ? value : stringifyJson(value)}`;
        const fault = isList(value) || isDocument(value) ? "it is not one plain value" : nameFault(name);
        if (fault) throw invalid(`split cannot name a collection after ${shown(value)}: ${fault}`);
        if (names.add(name).size > MOST_COLLECTIONS)
          throw invalid(`split makes at most ${MOST_COLLECTIONS} collections`);
        yield { name, each };
      }
    }

    async function saveAll(byName: AsyncIterable<{ name: string; each: Document }>) {
      const items = byName[Symbol.asyncIterator]();
      let next = await items.next();
      async function* documentsOf(name: string) {
        for (; !next.done && next.value.name === name; next = await items.next()) yield next.value.each;
      }
      for (const name of [...names].sort()) {
        await (await openCollection(run, name)).write((writer) => writer.load(documentsOf(name), false));
      }
    }

    return { sink: (input) => afterReading(run, addressed(input), saveAll, (a, b) => compare(a.name, b.name)) };
  },
);
