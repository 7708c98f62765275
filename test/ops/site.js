// A deployment of real processes, and the faults that can befall it.
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { findEmbedded, startEmbedded } from "../../src/store/embedded/index.ts";
import { queryOnce } from "../support/database.js";
import { eventually, startRedis } from "../support/programs.js";
import { TestServer } from "../support/server.js";
import { PEOPLE } from "./people.js";
import { Proxy, proxyDatabase } from "./proxy.js";

const OUTAGE_MS = 400;

export const postmasterOf = (dataDir) =>
  Number.parseInt(fs.readFileSync(path.join(dataDir, "postgres/cluster/postmaster.pid"), "utf8"), 10);

/** `database` is "embedded" or "external", and `queue` "PostgreSQL" or "Redis". Only workers match. */
export class Site {
  server = new TestServer([PEOPLE], { DATABASE_URL: "" }, ["--no-worker"]);
  /** All that ended processes have printed. */
  #printed = "";

  async start({ database, queue }) {
    if (database === "external") {
      // A PostgreSQL of its own, since it is to be killed. To the service it is a URL like any other.
      this.postgres = await startEmbedded(this.server.dataDir, () => undefined);
      const { user, password, host, port } = this.postgres.connection;
      this.toDatabase = await proxyDatabase(`postgres://${user}:${String(password)}@x:${port}/postgres?host=${host}`);
      this.server.env.DATABASE_URL = this.toDatabase.url;
    }
    if (queue === "Redis") {
      this.redis = await startRedis();
      this.toRedis = await new Proxy({ host: "127.0.0.1", port: this.redis.port }).open();
      this.server.env.REDIS_URL = `redis://127.0.0.1:${this.toRedis.port}`;
    }
    await this.server.start();
    await this.#startWorker();
  }

  async #startWorker() {
    const worker = (this.worker = this.server.startWorker());
    await worker.until("the worker has started", () => worker.output.includes("at work"));
  }

  get output() {
    return this.#printed + this.server.output + this.server.workers.map((worker) => worker.output).join("");
  }

  async #query(text) {
    return queryOnce((await findEmbedded(this.server.dataDir)) ?? { host: this.server.folder }, text);
  }

  async #killPostgres(pid) {
    const [{ since }] = await this.#query("SELECT stats_reset::text AS since FROM pg_stat_bgwriter");
    process.kill(pid, "SIGKILL");
    // Recovery from a crash resets the statistics.
    const hasRecovered = `SELECT FROM pg_stat_bgwriter WHERE stats_reset <> '${since}'`;
    await eventually("PostgreSQL has recovered", async () => (await this.#query(hasRecovered).catch(() => [])).length);
  }

  /** By name, each a function that returns once the fault is over. Nothing but what was killed is started again. */
  get faults() {
    const { server, toDatabase, toRedis, redis } = this;
    const outage = async (proxy) => {
      proxy.close();
      await sleep(OUTAGE_MS);
      await proxy.open();
    };
    return {
      "kill -9 of the API": async () => {
        this.#printed += server.output;
        await server.restart("SIGKILL");
      },
      "kill -9 of the worker": async () => {
        await this.worker.stop("SIGKILL");
        await this.#startWorker();
      },
      "kill -9 of PostgreSQL": () => this.#killPostgres(postmasterOf(server.dataDir)),
      "kill -9 of one of PostgreSQL's processes": async () => {
        const [{ pid }] = await this.#query("SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'");
        await this.#killPostgres(pid);
      },
      "sessions ended by PostgreSQL": () =>
        this.#query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
          WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`),
      ...(toDatabase && {
        "connections to PostgreSQL cut": () => outage(toDatabase),
        "the answer to a COMMIT lost": () => void toDatabase.cutAnswerTo(/COMMIT/),
        "a COPY cut": () => void toDatabase.cutAnswerTo(/FROM STDIN/),
      }),
      ...(redis && {
        "kill -9 of Redis, which comes back empty": async () => {
          await redis.stop("SIGKILL");
          await sleep(OUTAGE_MS);
          await redis.start();
        },
        "connections to Redis cut": () => outage(toRedis),
      }),
    };
  }

  async close() {
    await this.server.close();
    this.toDatabase?.close();
    this.toRedis?.close();
    await Promise.all([this.redis?.stop(), this.postgres?.stop()]);
  }
}
