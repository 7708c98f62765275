import { Problem } from "../problem.ts";

const CAUSES: Record<string, [status: number, cause: string]> = {
  ENOENT: [404, "no such file or folder"],
  ENOTDIR: [404, "a part of the path is not a folder"],
  EISDIR: [400, "it is a folder, not a file"],
  EACCES: [403, "permission denied"],
  EPERM: [403, "permission denied"],
  EROFS: [403, "the file system is read-only"],
  ENOSPC: [507, "the disk is full"],
};

export const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException | undefined)?.code);

/** The file system's error as a Problem, where the user can mend it. */
export function fileProblem(error: unknown, prefix = ""): unknown {
  const known = CAUSES[codeOf(error)];
  return known ? new Problem(known[0], prefix + known[1]) : error;
}
