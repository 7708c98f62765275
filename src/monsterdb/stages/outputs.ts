// Stages that store documents in collections.
import { z } from "zod";
import { stringifyJson } from "../../sources/json.ts";
import { digestOf } from "../../store/collections/terms.ts";
import { nameFault } from "../collections/names.ts";
import { openCollection } from "../collections/open.ts";
import { collectionName, define, expression, field, options, optionsOr } from "../definition.ts";
import { invalid } from "../mistakes.ts";
import { compileExpression } from "../operators/expression.ts";
import { ownValueAt, parsePath, withPath } from "../operators/paths.ts";
import { compare, type Document, isDocument, isList, isNil, omit, shown } from "../operators/values.ts";
import { afterReading } from "../spill.ts";
import { mapped, type Stream } from "../streams.ts";

export const out = define(
  {
    usage: "out(name) or out({to, replace?})",
    does: "saves the documents in a collection, by _id",
    role: "writer",
    takes: z.tuple([optionsOr("to", { to: collectionName, replace: z.boolean().optional() })]),
  },
  ([{ to, replace = false }], { run }) => ({
    sink: (input) =>
      afterReading(run, input, async (all) =>
        (await openCollection(run, to)).write((writer) => writer.load(all, replace)),
      ),
  }),
);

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

export const spinOut = define(
  {
    usage: "spinOut({path, into})",
    does: "moves a list into another collection, each item with its parentId",
    role: "writer",
    takes: z.tuple([options({ path: field, into: collectionName })]),
  },
  ([given], { run }) => {
    const listPath = parsePath(given.path);

    // The _id comes from the item and its place, so a second run writes the same documents again and no more.
    function childOf(parentId: unknown, item: unknown, position: number): Document {
      const _id = digestOf([parentId, given.path, position, item]).toString("hex");
      if (!isDocument(item)) return { _id, value: item, parentId };
      return { _id, ...omit(item, "_id"), ...("_id" in item && { itemId: item._id }), parentId };
    }

    return {
      async *pipe(input) {
        const target = await openCollection(run, given.into);
        yield* mapped(input, async (each) => {
          const list = ownValueAt(each, listPath);
          if (isNil(list)) return each;
          if (each._id === undefined) throw invalid("spinOut needs documents with an _id, which becomes parentId");
          const children = (isList(list) ? list : [list]).map((item, position) => childOf(each._id, item, position));
          if (children.length > 0) await target.write((writer) => writer.put(children, true));
          return withPath(each, listPath, undefined);
        });
      },
    };
  },
);
