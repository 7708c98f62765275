import { once } from "node:events";
import { createServer } from "node:http";
import { askRemote } from "../../src/cli/remote.ts";

test("a server that hangs up on a file is not called unreachable", async () => {
  const server = createServer((request) => request.socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  const ask = (path) => askRemote({ url }, { path, body: { file: "id\n1\n" } });
  await expect(ask("/index")).rejects.toThrow(/hung up before it answered.*sending it again is safe/);
  await expect(ask("/restore")).rejects.toThrow(/hung up before it answered: [^.]*\.$/);
  await once(server.close(), "close");
  await expect(ask("/index")).rejects.toThrow(/cannot reach/);
});
