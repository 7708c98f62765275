import { request } from "../../api/client.ts";
import { isObject, parseJson } from "../../api/json.ts";
import type { SourceRecord } from "../../api/types.ts";

export const MOST_DOCUMENTS = 200;

export interface Result {
  documents: SourceRecord[];
  /** The statement had more to give, and was stopped. */
  isCut: boolean;
  /** Why the statement failed after its first documents. */
  error?: Error;
}

/** Reads only as much of the answer as is shown. Hanging up ends the statement. */
export async function runStatement(statement: string, signal: AbortSignal): Promise<Result> {
  const reply = await request("POST", "/query", { body: { statement }, signal });
  const documents: SourceRecord[] = [];
  try {
    for await (const lines of reply.lines()) {
      for (const line of lines) {
        const value = parseJson(line);
        if (documents.length === MOST_DOCUMENTS) return { documents, isCut: true };
        documents.push(isObject(value) ? value : { value });
      }
    }
    return { documents, isCut: false };
  } catch (error) {
    return { documents, isCut: false, error: error as Error };
  }
}
