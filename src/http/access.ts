import { createHash, timingSafeEqual } from "node:crypto";
import { isIPv4 } from "node:net";
import type { Request } from "express";
import { Problem } from "../problem.ts";
import { type Role, ROLES, type Settings } from "../settings.ts";
import type { Caller } from "./route.ts";

const digestOf = (secret: string): Buffer => createHash("sha256").update(secret).digest();

export function identifyCaller({ apiKeys }: Settings, request: Request): Caller {
  if (apiKeys.length === 0) return { name: undefined, role: "admin" };
  const secret = /^Bearer +(\S+) *$/i.exec(request.get("authorization") ?? "")?.[1];
  if (secret === undefined)
    throw new Problem(401, "This route needs a key. Send it as the header Authorization: Bearer KEY.");
  // Digests have one length, and every key is compared, so the time taken tells nothing.
  const digest = digestOf(secret);
  const [key] = apiKeys.filter((each) => timingSafeEqual(digestOf(each.secret), digest));
  if (!key) throw new Problem(401, "The key is not known.");
  return { name: key.name, role: key.role };
}

export function requireRole({ name, role }: Caller, needed: Role): void {
  if (ROLES.indexOf(role) >= ROLES.indexOf(needed)) return;
  throw new Problem(403, `This needs the role ${needed}, and the key of ${name} has the role ${role}.`);
}

/** With keys, the author is the key's name. Without, it is whoever the request says. */
export const authorOf = (caller: Caller, stated?: string): string => caller.name ?? stated ?? "anonymous";

export const isLoopback = (host: string): boolean =>
  ["localhost", "::1", "[::1]"].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith("127."));

/** Without keys, anyone who can reach the server may do anything, so a web page must not reach it through the browser. */
export function refuseForeign({ apiKeys, allowedOrigins }: Settings, request: Request): void {
  if (apiKeys.length > 0) return;
  const host = request.get("host") ?? "";
  const own = URL.canParse(`http://${host}`) ? new URL(`http://${host}`) : undefined;
  if (!own || !(isLoopback(own.hostname) || allowedOrigins.some((origin) => new URL(origin).host === own.host))) {
    throw new Problem(403, `The Host ${JSON.stringify(host)} is foreign. Set API_KEYS, or name it in ALLOWED_ORIGINS.`);
  }
  const origin = request.get("origin");
  if (origin !== undefined && origin !== own.origin && !allowedOrigins.includes(origin)) {
    throw new Problem(403, `The Origin ${JSON.stringify(origin)} is foreign. Name it in ALLOWED_ORIGINS to allow it.`);
  }
}
