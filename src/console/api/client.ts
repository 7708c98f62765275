import { parseJson } from "./json.ts";

const KEY = "onefold.key";
const UNREACHABLE = "The server cannot be reached. Check that it is running, and try again.";

export type Query = Record<string, string | string[] | number | boolean | null | undefined>;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    detail: string,
  ) {
    super(detail);
  }
}

export const hasStatus = (error: unknown, status: number): boolean =>
  error instanceof ApiError && error.status === status;

/** The key lasts as long as the browser's tab. */
export const apiKey = {
  get: () => sessionStorage.getItem(KEY),
  set: (key: string) => sessionStorage.setItem(KEY, key),
  forget: () => sessionStorage.removeItem(KEY),
};

/** A path with each value made safe: path`/schemas/${name}`. */
export const path = (parts: TemplateStringsArray, ...values: string[]): string =>
  String.raw(parts, ...values.map(encodeURIComponent));

/** Relative to the page, so that the console also works below a proxy's prefix. */
function addressOf(route: string, query: Query = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) =>
    [value ?? []].flat().map((each) => [name, String(each)]),
  );
  return `.${route}${given.length > 0 ? `?${new URLSearchParams(given).toString()}` : ""}`;
}

const keyHeaders = (): Record<string, string> => (apiKey.get() ? { authorization: `Bearer ${apiKey.get()}` } : {});

function errorOf(status: number, text: string): ApiError {
  try {
    return new ApiError(status, (JSON.parse(text) as { detail: string }).detail.toString());
  } catch {
    return new ApiError(status, `The server answered with the status ${status}.`);
  }
}

interface Options {
  query?: Query;
  /** Text is sent as it is, and anything else as JSON. */
  body?: unknown;
  signal?: AbortSignal;
}

export async function request(method: string, route: string, { query, body, signal }: Options = {}): Promise<Response> {
  const response = await fetch(addressOf(route, query), {
    method,
    signal,
    headers: { ...keyHeaders(), ...(body !== undefined && { "content-type": "application/json" }) },
    body: typeof body === "string" ? body : JSON.stringify(body),
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : new ApiError(0, UNREACHABLE);
  });
  if (!response.ok) throw errorOf(response.status, await response.text());
  return response;
}

export async function call<Reply>(method: string, route: string, options?: Options): Promise<Reply> {
  const text = await (await request(method, route, options)).text();
  return (text === "" ? undefined : parseJson(text)) as Reply;
}

/** Only XMLHttpRequest tells how much of a body has left. */
export function upload<Reply>(
  route: string,
  query: Query,
  file: File,
  onSent: (share: number) => void,
  signal?: AbortSignal,
): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest();
    sending.open("POST", addressOf(route, { ...query, name: file.name }));
    // Windows calls a CSV file an Excel one, so the server is left to tell the format from the content and the name.
    const headers = { ...keyHeaders(), "content-type": "application/octet-stream" };
    for (const [name, value] of Object.entries(headers)) sending.setRequestHeader(name, value);
    sending.upload.onprogress = ({ loaded, total }) => onSent(total > 0 ? loaded / total : 1);
    sending.onerror = () => reject(new ApiError(0, UNREACHABLE));
    sending.onload = () =>
      sending.status < 300
        ? resolve(parseJson(sending.responseText) as Reply)
        : reject(errorOf(sending.status, sending.responseText));
    sending.onabort = () => reject(new ApiError(0, "The upload was stopped."));
    signal?.addEventListener("abort", () => sending.abort());
    sending.send(file);
  });
}

/** A plain link could not carry the key. */
export async function download(route: string, query: Query, fileName: string): Promise<void> {
  const href = URL.createObjectURL(await (await request("GET", route, { query })).blob());
  Object.assign(document.createElement("a"), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
