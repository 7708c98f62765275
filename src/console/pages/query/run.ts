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
  const response = await request("POST", "/query", { body: { statement }, signal });
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  const documents: SourceRecord[] = [];
  let unfinished = "";
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (unfinished + chunk.value).split("\n");
      unfinished = lines.pop()!;
      for (const line of lines) {
        const value = parseJson(line);
        const document = isObject(value) ? value : { value };
        if (isObject(document.$error)) throw new Error(String(document.$error.detail));
        if (documents.length === MOST_DOCUMENTS) return { documents, isCut: true };
        documents.push(document);
      }
    }
    return { documents, isCut: false };
  } catch (error) {
    return { documents, isCut: false, error: error as Error };
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
