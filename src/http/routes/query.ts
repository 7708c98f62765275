import { once } from "node:events";
import type { Response } from "express";
import { z } from "zod";
import { stringifyJson } from "../../sources/json.ts";
import { execute } from "../../monsterdb/execute.ts";
import { DEFAULT_LIMITS } from "../../monsterdb/limits.ts";
import type { Statement } from "../../monsterdb/syntax/statement.ts";
import { authorOf } from "../access.ts";
import { text } from "../parameters.ts";
import { problemDocument, problemOf } from "../problems.ts";
import { type Call, route } from "../route.ts";
import { fields } from "../shapes/common.ts";

const CHUNK = 65_536;
const MOST_WARNINGS = 5;

const database = text.optional().describe('The database. Unset, it is "default", where each schema is a collection.');

/** Gathers the lines that come in one turn of the event loop into one chunk. The first goes at once. */
function lineWriter(response: Response) {
  let gathered = "";
  let soon: NodeJS.Immediate | undefined;
  function flush(): void {
    clearImmediate(soon);
    if (gathered) response.write(gathered);
    [gathered, soon] = ["", undefined];
  }
  function write(value: unknown): void {
    gathered += `${stringifyJson(value)}\n`;
    if (gathered.length >= CHUNK || !response.headersSent) flush();
    else soon ??= setImmediate(flush);
  }
  return { write, flush };
}

/** A warning is a header or, once the reply has begun, a trailer. */
function warner(response: Response): (message: string) => void {
  const late: [string, string][] = [];
  let count = 0;
  return (message) => {
    if (++count > MOST_WARNINGS) return;
    const value = encodeURIComponent(message.slice(0, 250).toWellFormed()).replaceAll("%20", " ");
    if (!response.headersSent) return void response.append("onefold-warning", value);
    late.push(["onefold-warning", value]);
    response.addTrailers(late);
  };
}

async function answer(
  call: Call<unknown, unknown>,
  statement: string | Statement,
  name: string | undefined,
): Promise<undefined> {
  const { service, caller, response, signal } = call;
  const options = {
    database: name,
    caller: { name: authorOf(caller), role: caller.role },
    signal,
    onWarning: warner(response),
  };
  const lines = lineWriter(response.type("application/x-ndjson"));
  try {
    for await (const document of execute(service, statement, options)) {
      lines.write(document);
      if (!response.writableNeedDrain) continue;
      // A client that stops reading must not keep the statement for ever.
      const giveUp = setTimeout(() => response.destroy(), DEFAULT_LIMITS.statementSeconds * 1000);
      await once(response, "drain", { signal }).finally(() => clearTimeout(giveUp));
    }
    lines.flush();
    response.end();
  } catch (error) {
    lines.flush();
    // The last line names the cause, and then the connection is cut without the end that a whole reply has.
    if (response.headersSent && !signal.aborted) {
      const last = `${stringifyJson({ $error: problemDocument(problemOf(error)) })}\n`;
      await new Promise((sent) => response.once("close", sent).write(last, sent));
    }
    throw error;
  }
}

export const routes = [
  route({
    method: "post",
    paths: ["/query"],
    summary: "Run a monsterDB statement. It needs the role of what it does, and answers NDJSON",
    role: "reader",
    body: z.object({ statement: z.string().describe('Such as db.People.find({LastName: "Smith"})'), database }),
    replies: { 200: { "application/x-ndjson": fields } },
    handle: (call) => answer(call, call.body.statement, call.body.database),
  }),
  route({
    method: "post",
    paths: ["/collections/:name/:command"],
    summary: "Run one command on a collection, with its arguments as a JSON array. It answers NDJSON",
    role: "reader",
    query: z.object({ database }),
    body: z.array(z.unknown(), "must be the command's arguments as a JSON array, such as [{}]").default([]),
    replies: { 200: { "application/x-ndjson": fields } },
    handle(call) {
      const { name = "", command = "" } = call.params;
      return answer(call, { collection: name, calls: [{ name: command, args: call.body }] }, call.query.database);
    },
  }),
];
