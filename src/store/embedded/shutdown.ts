import { spawnSync } from "node:child_process";
import path from "node:path";

/** Asks for a fast shutdown: open transactions roll back and a checkpoint is written. Windows has no such signal of its own. */
export function requestShutdown(programs: string, pid: number): void {
  if (process.platform === "win32") {
    spawnSync(path.join(programs, "pg_ctl"), ["kill", "INT", String(pid)], { windowsHide: true });
    return;
  }
  try {
    process.kill(pid, "SIGINT");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
  }
}
