import type { z } from "zod";
import type * as shape from "../http/shapes/lists.ts";
import type { CallOptions, FileBody, ReadOptions } from "./options.ts";
import type { MatchOptions } from "./records.ts";
import type { Transport } from "./transport.ts";

export type MatchedList = z.infer<typeof shape.matchedList>;
export type SettledList = z.infer<typeof shape.settledList>;

export interface ListMatchOptions extends MatchOptions, ReadOptions {
  prefer?: "precision" | "recall";
  /** The list's own key, which is not compared. */
  id?: string;
  /** Each `COLUMN=TARGET`, `COLUMN=GIVEN+SURNAME`, or `COLUMN=` for none. */
  map?: string[];
}

export interface ListWriteOptions extends CallOptions {
  as?: "csv" | "ndjson" | "xlsx" | "parquet";
  /** A line for each hit. */
  all?: boolean;
  raw?: boolean;
}

export const listCalls = (http: Transport) => ({
  /** Looks up each row of a file, and stores nothing. */
  match: (file: FileBody, options?: ListMatchOptions): Promise<MatchedList> =>
    http.json({ path: "/match", body: { file }, options: { name: "the list", ...http.inSchema(options) } }),
  /** A matched list as a file, with any changes to its rows. */
  write: async (list: SettledList, options?: ListWriteOptions): Promise<Response> =>
    (await http.send({ path: "/lists/write", body: { json: list }, options: { ...options } })).response,
});
