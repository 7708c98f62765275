import type { ListOptions } from "./options.ts";
import type { Transport } from "./transport.ts";
import type { Page } from "./types.ts";

/** Items that are asked for only when they are iterated, and anew each time. Leaving the loop ends the request. */
export class Cursor<Item> implements AsyncIterable<Item> {
  readonly #open: () => AsyncIterable<Item>;

  constructor(open: () => AsyncIterable<Item>) {
    this.#open = open;
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    return this.#open()[Symbol.asyncIterator]();
  }

  async toArray(): Promise<Item[]> {
    const items: Item[] = [];
    for await (const item of this) items.push(item);
    return items;
  }

  /** The first item, or null where there is none. */
  async first(): Promise<Item | null> {
    for await (const item of this) return item;
    return null;
  }
}

type Fetcher<Item, Whole> = (cursor?: string) => Promise<Whole & Pick<Page<Item>, "items" | "next">>;

async function* itemsOf<Item>(fetchPage: Fetcher<Item, unknown>): AsyncGenerator<Item> {
  for (let page = await fetchPage(); ; page = await fetchPage(page.next)) {
    yield* page.items;
    if (page.next === null) return;
  }
}

/** A list. Iterating it fetches each page when the one before is used up. */
export class Paged<Item, Whole = Page<Item>> extends Cursor<Item> {
  /** One page, with its `total` and `next`: the first, or the one at a cursor. */
  readonly page: (cursor?: string) => Promise<Whole>;

  constructor(fetchPage: Fetcher<Item, Whole>) {
    super(() => itemsOf(fetchPage));
    this.page = fetchPage;
  }
}

export const listAt = <Item, Whole = Page<Item>>(http: Transport, path: string, options?: ListOptions) =>
  new Paged<Item, Whole>((cursor = options?.cursor) => http.json({ path, options: { ...options, cursor } }));

export const listInSchema = <Item, Whole = Page<Item>>(http: Transport, path: string, options?: ListOptions) =>
  listAt<Item, Whole>(http, path, http.inSchema(options));

/** Waits between two polls. */
export function pause(milliseconds: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = () => {
      clearTimeout(timer);
      reject(signal!.reason as Error);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, milliseconds);
    signal?.addEventListener("abort", abort, { once: true });
  });
}
