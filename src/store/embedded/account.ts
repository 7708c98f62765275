import { existsSync, lchownSync, readdirSync } from "node:fs";
import path from "node:path";
import { Problem } from "../../problem.ts";

// PostgreSQL refuses to run as root, so root runs it under other ids. Everyone else runs it as themselves.

export const isRoot = (): boolean => process.geteuid?.() === 0;

/** No account has this id, so no other program shares the server's rights. */
export const SERVER_ID = 65_432;
/** `initdb` insists on an id that has a name. */
export const NOBODY_ID = 65_534;

export const runAs = (id: number): { uid?: number; gid?: number } => (isRoot() ? { uid: id, gid: id } : {});

export function handOver(folder: string, id: number): void {
  if (!isRoot()) return;
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    lchownSync(path.join(folder, name), id, id);
  }
  // Last, so that a folder with the right owner is one that was handed over whole.
  lchownSync(folder, id, id);
}

/**
 * The name by which a program that was started in `folder` reaches it. Under another id it cannot walk down through
 * root's private folders, but Linux lets it name the one that it already stands in. So the data stays in DATA_DIR,
 * and no folder's mode is loosened.
 */
export function fromWithin(folder: string): string {
  if (!isRoot()) return folder;
  if (existsSync("/proc/self/cwd")) return "/proc/self/cwd";
  throw new Problem(422, "on this system the embedded PostgreSQL needs a user other than root; or set DATABASE_URL");
}
