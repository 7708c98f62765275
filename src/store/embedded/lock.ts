import { createHash, randomBytes, randomInt } from "node:crypto";
import { readdir, rm } from "node:fs/promises";
import type { Server } from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { answers, HAS_UNIX_SOCKETS, listen, shortName } from "./sockets.ts";

const PREFIX = "lock.";
const ATTEMPTS = 5;

/**
 * Takes a folder for this process until the result is closed, or gives nothing if another process has it. The lock is
 * a listening socket: unlike a file with a process id, it ends with its holder, however that ends.
 */
export async function lockFolder(folder: string): Promise<Server | undefined> {
  if (!HAS_UNIX_SOCKETS) {
    const name = createHash("sha256").update(folder.toLowerCase()).digest("hex");
    return listen({ path: `\\\\.\\pipe\\onefold-${name}` }).catch(() => undefined);
  }
  const sockets = shortName(folder);
  // Each listens first and looks for others second, so two never both win. Both may give way, and then try again.
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const own = PREFIX + randomBytes(6).toString("hex");
    const lock = await listen({ path: path.join(sockets, own) });
    if (!(await isHeldByAnother(sockets, own))) return lock;
    lock.close();
    await sleep(randomInt(10, 100));
  }
  return undefined;
}

async function isHeldByAnother(folder: string, own: string): Promise<boolean> {
  for (const name of await readdir(folder)) {
    if (!name.startsWith(PREFIX) || name === own) continue;
    if (await answers({ path: path.join(folder, name) })) return true;
    await rm(path.join(folder, name), { force: true });
  }
  return false;
}
