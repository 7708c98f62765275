import { readdir, readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { packagePath } from "../../package-path.ts";
import { Problem } from "../../problem.ts";
import { type Reply, route } from "../route.ts";

const BUILT = packagePath("dist/console");

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "font-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join("; ");

/** Only a name that the folder lists is read, so no address leads out of it. */
async function builtFile(folder: string, name: string, caching: string): Promise<Reply> {
  const names = await readdir(folder).catch(() => {
    throw new Problem(404, "The console is not built. Run npm run build.");
  });
  if (!names.includes(name)) throw new Problem(404, `The console has no file ${JSON.stringify(name)}.`);
  return {
    headers: { "content-security-policy": POLICY, "referrer-policy": "no-referrer", "cache-control": caching },
    stream: { type: extname(name), chunks: [await readFile(join(folder, name))] },
  };
}

export const routes = [
  route({
    method: "get",
    paths: ["/"],
    summary: "Open the console",
    role: "anyone",
    replies: { 200: { "text/html": null } },
    handle: () => builtFile(BUILT, "index.html", "no-cache"),
  }),
  route({
    method: "get",
    paths: ["/assets/:file"],
    summary: "Read one of the console's files",
    role: "anyone",
    // A file's name holds a hash of its content.
    replies: { 200: { "*/*": null } },
    handle: ({ params: { file = "" } }) => builtFile(join(BUILT, "assets"), file, "max-age=31536000, immutable"),
  }),
];
