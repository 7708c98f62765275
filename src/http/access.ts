import { createHash, timingSafeEqual } from "node:crypto";
import type { Request } from "express";
import { Problem } from "../problem.ts";
import { type ApiKey, type Role, ROLES, type Settings } from "../settings.ts";
import type { Caller } from "./route.ts";

const digestOf = (secret: string): Buffer => createHash("sha256").update(secret).digest();

const digests = new WeakMap<ApiKey, Buffer>();
const digestOfKey = (key: ApiKey): Buffer => digests.get(key) ?? digests.set(key, digestOf(key.secret)).get(key)!;

export function identifyCaller({ apiKeys }: Settings, request: Request): Caller {
  if (apiKeys.length === 0) return { name: undefined, role: "admin" };
  const secret = /^Bearer +(\S+) *$/i.exec(request.get("authorization") ?? "")?.[1];
  if (secret === undefined)
    throw new Problem(401, "This route needs a key. Send it as the header Authorization: Bearer KEY.");
  // Digests have one length, and every key is compared, so the time taken tells nothing.
  const digest = digestOf(secret);
  const [key] = apiKeys.filter((each) => timingSafeEqual(digestOfKey(each), digest));
  if (!key) throw new Problem(401, "The key is not known.");
  return { name: key.name, role: key.role };
}

export function requireRole({ name, role }: Caller, needed: Role): void {
  if (ROLES.indexOf(role) >= ROLES.indexOf(needed)) return;
  throw new Problem(403, `This needs the role ${needed}, and the key of ${name} has the role ${role}.`);
}

/** With keys, the author is the key's name. Without, it is whoever the request says. */
export const authorOf = (caller: Caller, stated?: string): string => caller.name ?? stated ?? "anonymous";
