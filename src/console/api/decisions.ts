// What a steward does, in terms of the decisions that the service keeps. Each act returns the way to undo it.
import { call, path } from "./client.ts";
import type { Decision, Entity, Pair, StoredRecord } from "./types.ts";

export type Undo = () => Promise<void>;
export type Answer = "accept" | "reject";
type Ruling = Pick<Decision, "a" | "b" | "verdict"> & { note?: string | null };

export const withdraw = (id: string): Promise<void> => call("DELETE", path`/decisions/${id}`);

export async function withdrawAll(decisions: Decision[]): Promise<void> {
  for (const { id } of decisions.toReversed()) await withdraw(id);
}

export const answerPair = async (pair: Pair, answer: Answer, rival?: string): Promise<Decision[]> =>
  (await call<{ decisions: Decision[] }>("POST", path`/review/${pair.id}/${answer}`, { body: { rival } })).decisions;

async function decide({ a, b, verdict, note }: Ruling): Promise<Decision> {
  const body = { a, b, verdict, note: note ?? undefined };
  return (await call<{ decision: Decision }>("POST", "/decisions", { body })).decision;
}

export async function entityOfRecord(_id: string): Promise<Entity> {
  const { entityId } = await call<StoredRecord>("GET", path`/records/${_id}`);
  return call<Entity>("GET", path`/entities/${entityId ?? ""}`);
}

/** Withdraws the `opposed` decisions and makes new ones. If a step fails, those before it are taken back. */
async function overrule(opposed: Decision[], act: (add: (ruling: Ruling) => Promise<void>) => Promise<void>) {
  const steps: (() => Promise<unknown>)[] = [];
  const undo: Undo = async () => {
    for (const step of steps.toReversed()) await step();
  };
  try {
    for (const decision of opposed) {
      await withdraw(decision.id);
      steps.push(() => decide(decision));
    }
    await act(async (ruling) => {
      const { id } = await decide(ruling);
      steps.push(() => withdraw(id));
    });
  } catch (error) {
    await undo();
    throw error;
  }
  return undo;
}

export const decisionsHolding = (entity: Entity, _id: string): Decision[] =>
  entity.decisions.filter(({ a, b, verdict }) => verdict === "same" && (a === _id || b === _id));

/** One decision would not do: the records that match this one best would leave with it. */
export const takeOut = (entity: Entity, _id: string): Promise<Undo> =>
  overrule(decisionsHolding(entity, _id), async (add) => {
    const own = new Set(entity.records.map((record) => record._id));
    for (;;) {
      const { records } = await entityOfRecord(_id);
      const other = records.find((record) => record._id !== _id && own.has(record._id));
      if (!other) return;
      own.delete(other._id);
      await add({ a: _id, b: other._id, verdict: "different", note: "Taken out of its entity" });
    }
  });

export function decisionsParting(entity: Entity, otherRecords: { _id: string }[]): Decision[] {
  const others = new Set(otherRecords.map((record) => record._id));
  return entity.decisions.filter(({ a, b, verdict }) => verdict === "different" && (others.has(a) || others.has(b)));
}

/** A record that a rule still holds back after the first decision gets one of its own. */
export const merge = (entity: Entity, otherRecords: { _id: string }[]): Promise<Undo> =>
  overrule(decisionsParting(entity, otherRecords), async (add) => {
    const anchor = entity.records[0]!._id;
    const wanted = new Set([...otherRecords, ...entity.records].map((record) => record._id));
    for (;;) {
      const joined = new Set((await entityOfRecord(anchor)).records.map((record) => record._id));
      const outside = [...wanted].find((_id) => !joined.has(_id));
      if (outside === undefined) return;
      wanted.delete(outside);
      await add({ a: anchor, b: outside, verdict: "same", note: "Entities merged" });
    }
  });
