import fs from "node:fs";
import net from "node:net";
import os from "node:os";
import path from "node:path";

export const HAS_UNIX_SOCKETS = process.platform !== "win32";

/** A socket's path holds 103 bytes on macOS and 107 on Linux, of which the names used here take up to 24. */
const LONGEST_FOLDER = 79;

const fits = (folder: string): boolean => Buffer.byteLength(folder) <= LONGEST_FOLDER;

/** A name of `folder` that is short enough for the sockets in it: its own, or a link that lasts as long as this process. */
export function shortName(folder: string): string {
  if (!HAS_UNIX_SOCKETS || fits(folder)) return folder;
  const temporary = fits(path.join(os.tmpdir(), "onefold-XXXXXX", "to")) ? os.tmpdir() : "/tmp";
  const holder = fs.mkdtempSync(path.join(temporary, "onefold-"));
  const link = path.join(holder, "to");
  fs.symlinkSync(folder, link);
  process.once("exit", () => fs.rmSync(holder, { recursive: true, force: true }));
  return link;
}

/** Whether a live process listens there. A socket's file outlives a process that was killed. */
export function answers(address: net.NetConnectOpts): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = net.connect(address, () => {
      socket.destroy();
      resolve(true);
    });
    socket.on("error", (error: NodeJS.ErrnoException) => resolve(error.code === "EAGAIN"));
  });
}

export function listen(address: net.ListenOptions): Promise<net.Server> {
  return new Promise((resolve, reject) => {
    const server = net.createServer((socket) => socket.destroy()).on("error", reject);
    server.listen(address, () => resolve(server.unref()));
  });
}

export async function freePort(): Promise<number> {
  const server = await listen({ host: "127.0.0.1", port: 0 });
  const { port } = server.address() as net.AddressInfo;
  server.close();
  return port;
}
