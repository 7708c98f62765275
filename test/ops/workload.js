// Seeded writes, deletes and decisions, sent by several clients that try again until they get an answer.
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { csvLine } from "../../src/sources/write.ts";
import { allPages, CSV, replay } from "../service/fixtures.js";
import { parseLines } from "../support/server.js";
import { COLUMNS, generatePeople } from "./people.js";

const CLIENTS = 3;
export const STEPS_A_ROUND = 4;
const NEW_A_STEP = 6;
const KINDS = ["write", "write", "writeAndWait", "file", "change", "remove", "decide", "decide", "save"];
const GIVE_UP_MS = 90_000;

/** Owns its records and decisions, so the end does not depend on how the clients' steps interleave. */
class Client {
  /** The `_id` that was acknowledged for each key. */
  ids = new Map();
  live = [];
  interrupted = 0;

  constructor(server, people, steps) {
    Object.assign(this, { server, people, steps });
  }

  async #send(allowed, ...request) {
    for (const began = Date.now(); Date.now() - began < GIVE_UP_MS; await sleep(100)) {
      const reply = await this.server.send(...request).catch(() => undefined);
      if (reply && allowed.includes(reply.status)) return reply.body;
      if (reply && !(reply.status === 503 && reply.headers.has("retry-after"))) {
        throw new Error(`${request[0]} ${request[1]} answered ${reply.status}: ${reply.text}`);
      }
      this.interrupted += 1;
    }
    throw new Error(`${request[0]} ${request[1]} got no answer`);
  }

  async #store(records, query = "") {
    for (const { key, _id } of (await this.#send([200, 202], "POST", `/index${query}`, records)).records) {
      if (!this.ids.has(key)) this.ids.set(key, _id);
    }
  }

  #pick = (number) => this.live[number % this.live.length];

  async write(_step, query) {
    const records = this.people.splice(0, NEW_A_STEP);
    await this.#store(records, query);
    this.live.push(...records);
  }

  writeAndWait = (step) => this.write(step, "?wait=true");

  file() {
    const rows = this.people.splice(0, NEW_A_STEP).map((person) => COLUMNS.map((name) => person[name]));
    return this.#send([202], "POST", "/index", [COLUMNS, ...rows].map((cells) => csvLine(cells)).join(""), CSV);
  }

  /** A record takes another's values, and so moves to its entity. */
  change = ({ x, y }) => this.#store([{ ...this.#pick(y), id: this.#pick(x).id }]);

  remove({ x }) {
    const [{ id }] = this.live.splice(x % this.live.length, 1);
    return this.#send([204, 404], "DELETE", `/records/${this.ids.get(id)}`);
  }

  async decide({ x, y }) {
    const [a, b] = [x, y].map((number) => this.ids.get(this.#pick(number).id));
    if (a !== b) await this.#send([201, 409], "POST", "/decisions", { a, b, verdict: y % 3 ? "same" : "different" });
  }

  save = ({ x }) => this.#send([200], "POST", "/collections/notes/save", [{ _id: `${this.#pick(x).id} ${x}`, x }]);

  async playRound(onStep) {
    for (const step of this.steps.splice(0, STEPS_A_ROUND)) {
      await this[this.live.length < 2 ? "write" : step.kind](step);
      onStep();
    }
  }
}

export class Workload {
  constructor(server, seed, rounds) {
    const count = rounds * STEPS_A_ROUND;
    const people = generatePeople(CLIENTS * count * NEW_A_STEP, seed);
    const number = fc.noBias(fc.nat());
    const step = fc.record({ kind: fc.noBias(fc.constantFrom(...KINDS)), x: number, y: number });
    const steps = fc.sample(step, { seed, numRuns: CLIENTS * count });
    this.server = server;
    this.clients = Array.from(
      { length: CLIENTS },
      () => new Client(server, people.splice(0, count * NEW_A_STEP), steps.splice(0, count)),
    );
  }

  playRound = (onStep = () => undefined) => Promise.all(this.clients.map((client) => client.playRound(onStep)));

  get interrupted() {
    return this.clients.reduce((sum, client) => sum + client.interrupted, 0);
  }

  /** All that must not depend on faults, by primary keys. Acknowledged ids and the feed are checked on the way. */
  async outcome() {
    const { server } = this;
    const groups = await server.groups("people");
    const rows = parseLines(await server.get("/export"));
    const acknowledged = new Map(this.clients.flatMap((client) => [...client.ids]));
    expect(rows.filter(({ key, _id }) => acknowledged.has(key) && acknowledged.get(key) !== _id)).toEqual([]);
    const events = await allPages(server.get, "/changes?limit=1000", "after");
    expect(replay(events)).toEqual(new Map(rows.map((row) => [row._id, row.entityId])));

    const keyOf = new Map([...acknowledged].map(([key, _id]) => [_id, key]));
    const decisions = await allPages(server.get, "/decisions?limit=1000");
    const changed = this.clients.flatMap((client) => client.live).map(({ id }) => id);
    const histories = {};
    for (const key of changed) {
      const { items } = await server.get(`/records/${acknowledged.get(key)}/history`);
      histories[key] = items.map((version) => version.record);
    }
    const notes = parseLines(await server.post("/collections/notes/find", []));
    return {
      records: Object.fromEntries(rows.map(({ key, record }) => [key, record])),
      histories,
      decisions: decisions.map(({ a, b, verdict }) => `${keyOf.get(a)} ${verdict} ${keyOf.get(b)}`).toSorted(),
      notes: notes.map((note) => note._id).toSorted((x, y) => x.localeCompare(y)),
      groups,
      stats: await server.get("/stats"),
    };
  }
}
