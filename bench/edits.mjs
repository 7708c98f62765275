// What a steward waits for, beside a single write: an accept, a batch, and the undo of each.
import { median, printTable, withPeople } from "./measure.mjs";
import { learnSchema, Server } from "./server.mjs";
import { latency } from "./service.mjs";

const SINGLES = 100;
const BATCH = 500;

async function undo({ url }, { edit }) {
  const reply = await fetch(`${url}/edits/${edit.id}`, { method: "DELETE" });
  if (!reply.ok) throw new Error(`undoing ${edit.id}: ${reply.status} ${await reply.text()}`);
}

/** Accepts of open reviews. A small store has too few, and the rest join pairs of entities. */
async function actsFor(server) {
  const { items: reviews } = await server.call(`/review?limit=${BATCH}`);
  const { items: entities } = await server.call(`/entities?limit=${2 * BATCH}`);
  const joins = Array.from({ length: entities.length >> 1 }, (_, at) => ({
    type: "decide",
    a: entities[2 * at].records[0]._id,
    b: entities[2 * at + 1].records[0]._id,
    verdict: "same",
  }));
  return [...reviews.map(({ id }) => ({ type: "accept", review: id })), ...joins].slice(0, BATCH);
}

async function measure(server) {
  const acts = await actsFor(server);
  const accepts = acts.filter(({ type }) => type === "accept");
  if (accepts.length === 0) throw new Error("Nothing is up for review. Try more --rows.");
  const state = async () => JSON.stringify([await server.call("/stats"), await server.call(`/review?limit=${BATCH}`)]);
  const before = await state();

  const done = [];
  const batch = await latency([acts], async () => done.push(await server.call("/edits", { acts })));
  const batchUndone = await latency(done, (outcome) => undo(server, outcome));
  // Accepting one pair can close another, so each is undone before the next.
  const accepted = [];
  async function* eachAccepted() {
    for (const { review } of accepts.slice(0, SINGLES)) {
      const began = performance.now();
      const outcome = await server.call(`/review/${review}/accept`, {});
      accepted.push(performance.now() - began);
      yield outcome;
    }
  }
  const undone = await latency(eachAccepted(), (outcome) => undo(server, outcome));
  if ((await state()) !== before) throw new Error("Undoing did not restore the counts and the open reviews.");

  const { items } = await server.call(`/records?limit=${SINGLES}`);
  const write = await latency(items, ({ record }) =>
    server.call("/index?wait=true", { ...record, id: `${record.id}x` }),
  );
  const row = (name, ms) => [name, `${ms.toFixed(0)} ms`, `${(ms / write.p50).toFixed(1)}× a write`];
  printTable(
    [`${server.people.rows.toLocaleString("en")} records`, "median", "compared"],
    [
      row("one record written, until matched", write.p50),
      row(`an accept (of ${accepted.length})`, median(accepted)),
      row("its undo", undone.p50),
      row(`a batch of ${acts.length}, ${accepts.length} of them accepts`, batch.p50),
      row("its undo", batchUndone.p50),
    ],
  );
}

export const edits = ({ rows, skew }) =>
  withPeople(rows, { skew }, async (people) => {
    learnSchema(people);
    const server = new Server(people);
    try {
      await server.start();
      server.onefold("load", people.path("records.csv"), "--url", server.url);
      await server.until("/stats", ({ records, pending }) => records === rows && pending === 0);
      await measure(server);
    } finally {
      await server.stop();
    }
  });
