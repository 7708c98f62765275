import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import type { NetConnectOpts } from "node:net";
import path from "node:path";
import { promisify } from "node:util";
import type pg from "pg";
import { fromWithin, handOver, isRoot, NOBODY_ID, runAs, SERVER_ID } from "./account.ts";
import { programEnvironment } from "./configuration.ts";
import { freePort, HAS_UNIX_SOCKETS, shortName } from "./sockets.ts";

const USER = "onefold";
const DRAFT_PREFIX = "draft.";
const ACCESS_FILE = "onefold.json";

/** PostgreSQL's files, and the way to the server that runs on them. */
export interface Cluster {
  folder: string;
  port: number;
  address: NetConnectOpts;
  connection: pg.PoolConfig;
}

interface Access {
  password: string;
  port: number;
}

const folderIn = (home: string): string => path.join(home, "cluster");

export function readCluster(home: string): Cluster | undefined {
  const folder = folderIn(home);
  if (!fs.statSync(folder, { throwIfNoEntry: false })) return undefined;
  const { password, port } = JSON.parse(fs.readFileSync(path.join(folder, ACCESS_FILE), "utf8")) as Access;
  const host = HAS_UNIX_SOCKETS ? shortName(folder) : "127.0.0.1";
  return {
    folder,
    port,
    address: HAS_UNIX_SOCKETS ? { path: path.join(host, `.s.PGSQL.${port}`) } : { host, port },
    connection: { host, port, user: USER, password, database: "postgres", ssl: false },
  };
}

export async function openCluster(home: string, programs: string): Promise<Cluster> {
  const folder = folderIn(home);
  if (!fs.existsSync(folder)) await createCluster(home, programs);
  // A copied folder has the owner and the mode that the copying gave it.
  if (isRoot() && fs.statSync(folder).uid !== SERVER_ID) handOver(folder, SERVER_ID);
  fs.chmodSync(folder, 0o700);
  return readCluster(home)!;
}

/** Made aside and then moved into place, so that a start that is cut short leaves no half cluster. */
async function createCluster(home: string, programs: string): Promise<void> {
  for (const name of fs.readdirSync(home)) {
    if (name.startsWith(DRAFT_PREFIX)) removeDraft(path.join(home, name));
  }
  const draft = fs.mkdtempSync(path.join(home, DRAFT_PREFIX));
  try {
    const access: Access = {
      password: randomBytes(24).toString("hex"),
      port: HAS_UNIX_SOCKETS ? 5432 : await freePort(),
    };
    await initdb(programs, draft, access.password);
    fs.writeFileSync(path.join(folderIn(draft), ACCESS_FILE), JSON.stringify(access), { mode: 0o600, flush: true });
    fs.renameSync(folderIn(draft), folderIn(home));
  } finally {
    removeDraft(draft);
  }
}

/** The `initdb` of a killed start may still be writing there; it fails and ends once its folder is gone. */
function removeDraft(draft: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return fs.rmSync(draft, { recursive: true, force: true });
    } catch (error) {
      if (attempt === 20) throw error;
    }
  }
}

async function initdb(programs: string, draft: string, password: string): Promise<void> {
  const folder = folderIn(draft);
  fs.mkdirSync(folder);
  fs.writeFileSync(path.join(draft, "password"), password);
  handOver(draft, NOBODY_ID);
  const options = [
    `--pgdata=${fromWithin(folder)}`,
    `--username=${USER}`,
    "--pwfile=../password",
    "--auth=scram-sha-256",
    "--encoding=UTF8",
    "--locale=C",
    "--locale-provider=builtin",
    "--builtin-locale=C.UTF-8",
  ];
  try {
    const how = { cwd: folder, env: programEnvironment(), ...runAs(NOBODY_ID) };
    await promisify(execFile)(path.join(programs, "initdb"), options, how);
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: string };
    throw new Error((stderr || message).split("\n")[0], { cause: error });
  }
}
