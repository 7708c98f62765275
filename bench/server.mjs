// The service for a benchmark: on its embedded PostgreSQL, whatever the caller's settings say.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../dist/store/embedded/sockets.js";
import { linesOf, ONEFOLD, rowOfKey } from "./measure.mjs";

const TICKS_A_SECOND = 100;

/** Runs the offline `dedupe`, and keeps its schema for the service. */
export function learnSchema(people) {
  // Under root, PostgreSQL runs as another user, who must be able to reach its data.
  chmodSync(people.folder, 0o755);
  mkdirSync(people.path("schemas"));
  people.dedupe("--save-schema", people.path("schemas/people.json"));
}

/** Linux tells what other processes use. Elsewhere these figures come out as NaN. */
function fromProc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, "utf8");
  } catch {
    return "";
  }
}

/** A process's CPU seconds, with those of its children, living or not. */
function cpuSecondsOf(pid) {
  const ticks = (fromProc(pid, "stat").split(") ")[1] ?? "").split(" ").slice(11, 15).map(Number);
  const children = fromProc(pid, `task/${pid}/children`).split(" ").filter(Boolean);
  const own = ticks.length === 4 ? ticks.reduce((sum, each) => sum + each) / TICKS_A_SECOND : NaN;
  return children.reduce((sum, child) => sum + (cpuSecondsOf(child) || 0), own);
}

export class Server {
  #children = [];

  constructor(people, settings = {}) {
    const inherited = Object.entries(process.env).filter(([name]) => !/^(DATABASE_URL|REDIS_URL|API_KEYS)$/.test(name));
    this.people = people;
    this.env = {
      ...Object.fromEntries(inherited),
      HOST: "127.0.0.1",
      schemaDir: people.path("schemas"),
      DATA_DIR: people.path("data"),
      ...settings,
    };
  }

  run(command, args) {
    const log = openSync(this.people.path("log"), "a");
    const child = spawn(command, args, { env: this.env, stdio: ["ignore", log, log] });
    this.#children.push({ child, ended: once(child, "exit") });
    return child;
  }

  onefold(...args) {
    return this.run(process.execPath, [ONEFOLD, ...args]);
  }

  async start(...flags) {
    this.env.PORT = await freePort();
    this.url = `http://127.0.0.1:${this.env.PORT}`;
    this.serving = this.onefold("serve", ...flags);
    await this.until("/ready", () => true);
  }

  async call(route, body) {
    const posting = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
    const reply = await fetch(this.url + route, body && posting);
    if (!reply.ok) throw new Error(`${route}: ${reply.status} ${await reply.text()}`);
    return reply.json();
  }

  async until(route, isDone) {
    while (!(await this.call(route).then(isDone, () => false))) {
      if (this.#children.some(({ child }) => child.exitCode || child.signalCode)) {
        throw new Error(`A process failed:\n${readFileSync(this.people.path("log"), "utf8").slice(-2000)}`);
      }
      await sleep(100);
    }
  }

  settled() {
    return this.until("/stats", ({ pending }) => pending === 0);
  }

  /** The wall time of some work, and PostgreSQL's CPU time meanwhile. */
  async time(work) {
    const postgres = Number.parseInt(readFileSync(this.people.path("data/postgres/cluster/postmaster.pid"), "utf8"));
    const [began, used] = [performance.now(), cpuSecondsOf(postgres)];
    await work();
    return { seconds: (performance.now() - began) / 1000, databaseSeconds: cpuSecondsOf(postgres) - used };
  }

  /** The most memory that `serve` has held, without PostgreSQL's. */
  get peakMegabytes() {
    return Number(/VmHWM:\s*(\d+)/.exec(fromProc(this.serving.pid, "status"))?.[1]) / 1024;
  }

  /** Tables and indexes, without the write-ahead log. */
  get storedBytes() {
    const folder = this.people.path("data/postgres/cluster/base");
    const sizeOf = (name) => statSync(`${folder}/${name}`, { throwIfNoEntry: false })?.size ?? 0;
    return readdirSync(folder, { recursive: true }).reduce((sum, name) => sum + sizeOf(name), 0);
  }

  /** Each row's entity, as the lowest row in it. */
  async entities() {
    const entities = new Float64Array(this.people.rows);
    const numbers = new Map();
    const { body } = await fetch(`${this.url}/export?format=ndjson`);
    for await (const line of linesOf(Readable.fromWeb(body))) {
      const { key, entityId } = JSON.parse(line);
      if (!numbers.has(entityId)) numbers.set(entityId, numbers.size);
      entities[rowOfKey(key)] = numbers.get(entityId);
    }
    const lowest = [];
    return entities.map((entity, row) => (lowest[entity] ??= row));
  }

  async stop() {
    for (const { child, ended } of this.#children.toReversed()) {
      child.kill();
      await ended;
    }
    rmSync(this.people.path("data"), { recursive: true, force: true });
  }
}
