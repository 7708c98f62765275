import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inBlocks } from "./bytes.ts";
import { fileProblem } from "./file-problem.ts";

export interface Spooled {
  path: string;
  remove(): Promise<void>;
}

/** Copies bytes to a temporary file that only this user can read. Past `maxBytes` it is a 413, and nothing is left. */
export async function spool(bytes: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Spooled> {
  const folder = await mkdtemp(join(tmpdir(), "onefold-"));
  const path = join(folder, "content");
  const remove = () => rm(folder, { recursive: true, force: true });
  try {
    await writeFile(path, inBlocks(bytes, maxBytes), { mode: 0o600 });
  } catch (error) {
    await remove();
    throw fileProblem(error, "cannot keep a temporary copy: ");
  }
  return { path, remove };
}
