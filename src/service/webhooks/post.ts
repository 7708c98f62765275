// One attempt to hand over a message, as the Standard Webhooks specification (standardwebhooks.com) describes it.
import { createHmac, randomBytes } from "node:crypto";
import { messageOf } from "../../problem.ts";

const SECRET_PREFIX = "whsec_";
const PATIENCE_SECONDS = 15;
const LONGEST_PAUSE_SECONDS = 600;
const LONGEST_RETRY_AFTER_SECONDS = 3600;
const GONE = 410;

export interface Failure {
  cause: string;
  /** Null where the receiver wants no more. */
  pauseSeconds: number | null;
}

export const newSecret = (): string => SECRET_PREFIX + randomBytes(32).toString("base64");

export function signedHeaders(secret: string, id: string, seconds: number, body: string): Record<string, string> {
  const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
  const signature = createHmac("sha256", key).update(`${id}.${seconds}.${body}`).digest("base64");
  return { "webhook-id": id, "webhook-timestamp": String(seconds), "webhook-signature": `v1,${signature}` };
}

/** Doubles from a second. Up to a fifth is taken off at random, so that webhooks that failed together part. */
export const backOff = (earlierFailures: number): number =>
  Math.min(2 ** earlierFailures, LONGEST_PAUSE_SECONDS) * (1 - Math.random() / 5);

/** `Retry-After` holds seconds or a date. */
function askedPause(header: string | null): number {
  const seconds = /^\d+$/.test(header ?? "") ? Number(header) : (Date.parse(header ?? "") - Date.now()) / 1000;
  return Math.min(seconds || 0, LONGEST_RETRY_AFTER_SECONDS);
}

function refusalOf({ status, headers }: Response, earlierFailures: number): Failure {
  const note = status >= 300 && status < 400 ? ", and redirects are not followed" : "";
  return {
    cause: `The receiver answered ${status}${note}.`,
    pauseSeconds: status === GONE ? null : Math.max(backOff(earlierFailures), askedPause(headers.get("retry-after"))),
  };
}

/** Says what went wrong, if anything. It throws only where `stopping` has fired. */
export async function postMessage(
  { url, secret, failures }: { url: string; secret: string; failures: number },
  message: { id: string; body: string },
  stopping: AbortSignal,
): Promise<Failure | undefined> {
  stopping.throwIfAborted();
  const attempt = new AbortController();
  const stop = () => attempt.abort(new Error(`no answer within ${PATIENCE_SECONDS} seconds`));
  const timer = setTimeout(stop, PATIENCE_SECONDS * 1000);
  stopping.addEventListener("abort", stop);
  try {
    const signed = signedHeaders(secret, message.id, Math.floor(Date.now() / 1000), message.body);
    const reply = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", "user-agent": "onefold", ...signed },
      body: message.body,
      redirect: "manual",
      signal: attempt.signal,
    });
    await reply.body?.cancel().catch(() => undefined);
    return reply.ok ? undefined : refusalOf(reply, failures);
  } catch (error) {
    stopping.throwIfAborted();
    const cause = (error as Error).cause ?? error;
    const words = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
    return { cause: `The receiver could not be reached: ${words}.`, pauseSeconds: backOff(failures) };
  } finally {
    clearTimeout(timer);
    stopping.removeEventListener("abort", stop);
  }
}
