import { z } from "zod";
import { listClassifiers } from "../classifiers/index.ts";
import { allCollections, collectionsHere } from "../collections/catalogue.ts";
import { DEFAULT_DATABASE } from "../collections/names.ts";
import { define, nothing, type Definition } from "../definition.ts";
import { invalid, unknownName } from "../mistakes.ts";
import type { Document } from "../operators/values.ts";
import { STAGES } from "../stages/index.ts";
import { COMMANDS } from "./index.ts";

function describe(kind: string, definitions: Record<string, Definition>): Document[] {
  return Object.entries(definitions).map(([name, { usage, does, role = "reader" }]) => ({
    name,
    kind,
    usage,
    does,
    role,
  }));
}

/** The statements that name no collection. */
export const GENERAL: Record<string, Definition> = {
  show: define(
    {
      usage: "show collections, or show databases",
      does: "lists this database's collections, or the databases",
      takes: z.tuple([
        z
          .string()
          .toLowerCase()
          .pipe(z.enum(["collections", "tables", "databases", "dbs"])),
      ]),
    },
    ([what], { run }) => ({
      async source() {
        if (what === "collections" || what === "tables")
          return (await collectionsHere(run)).map(({ name, type }) => ({ name, type }));
        const names = [DEFAULT_DATABASE, ...(await allCollections(run)).map(({ database }) => database)];
        return [...new Set(names)].map((name) => ({ name }));
      },
    }),
  ),

  listClassifiers: define(
    { usage: "listClassifiers", does: "lists the algorithms of classifierBuild", takes: nothing },
    () => ({
      source: () => listClassifiers().map(({ name, ...about }) => ({ value: name, ...about })),
    }),
  ),

  help: define(
    { usage: "help NAME?", does: "describes the commands and stages", takes: z.tuple([z.string().optional()]) },
    ([topic]) => {
      const all = [...describe("general", GENERAL), ...describe("command", COMMANDS), ...describe("stage", STAGES)];
      const chosen = all.filter(
        ({ name }) => topic === undefined || String(name).toLowerCase() === topic.toLowerCase(),
      );
      if (chosen.length === 0)
        throw invalid(
          unknownName(
            "command or stage",
            topic!,
            all.map(({ name }) => String(name)),
          ),
        );
      return { source: () => chosen };
    },
  ),

  use: define({ usage: "use DATABASE", does: "in the shell, goes on in another database", takes: z.unknown() }, () => {
    throw invalid(`use is for the shell: a request names its "database"`);
  }),
};
