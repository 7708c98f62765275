// Groups a stream's documents among themselves, with the engine and the grouping that the service uses.
import type { Engine, Identity, Profile } from "../../engine/types.ts";
import { groupRecords } from "../../entities/group.ts";
import { compareIdentities } from "../../entities/identity.ts";
import { Problem } from "../../problem.ts";
import { groupBy } from "../../service/read/views.ts";
import { decisionsOn } from "../../store/entities/decisions.ts";
import type { FuzzyCollection, Placed } from "../collections/fuzzy.ts";
import { MAX_CLUSTERED } from "../limits.ts";
import { invalid } from "../mistakes.ts";
import { sizeOf } from "../operators/values.ts";
import type { Run } from "../run.ts";
import { batched, type Stream } from "../streams.ts";

const MOST_SIZE = 256 * 1024 * 1024;

/** A document without a primary key stands in its place in the stream. */
export function identityOf(engine: Engine, { record, row }: Placed): Identity {
  try {
    return engine.identify(record, row);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const { table, system = "" } = engine.standardise(record, row);
    return { table, system, key: "" };
  }
}

async function readMembers(collection: FuzzyCollection, input: Stream) {
  const members: (Placed & { identity: Identity })[] = [];
  let size = 0;
  for await (const batch of batched(input)) {
    size += sizeOf(batch, -1);
    if (members.length + batch.length > MAX_CLUSTERED || size > MOST_SIZE) {
      throw invalid(`cluster takes at most ${MAX_CLUSTERED} documents and 256 MB: coerce() reads the stored entities`);
    }
    for (const placed of await collection.place(batch)) {
      members.push({ ...placed, identity: identityOf(collection.schema.engine, placed) });
    }
  }
  return members.sort((a, b) => compareIdentities(a.identity, b.identity));
}

async function linksAmong(run: Run, engine: Engine, profiles: { profile: Profile; keys: number[] }[]) {
  const holders = new Map<number, number[]>();
  for (const [at, { keys }] of profiles.entries()) {
    for (const key of keys) (holders.get(key) ?? holders.set(key, []).get(key)!).push(at);
  }
  const links = { a: [] as number[], b: [] as number[], score: [] as number[] };
  for (const [b, { profile, keys }] of profiles.entries()) {
    await run.pace();
    const blocks = keys.map((key) =>
      holders.get(key)!.length > engine.indexOfKey(key).threshold ? [] : holders.get(key)!,
    );
    // A profile's link to itself joins its twins.
    for (const a of new Set([...(keys.length > 0 ? [b] : []), ...blocks.flat().filter((other) => other < b)])) {
      const [best] = engine.outcomes(profiles[a]!.profile, profile);
      if (best?.action !== "EID" || best.acceptance !== "Auto-Match") continue;
      links.a.push(a);
      links.b.push(b);
      links.score.push(best.score);
    }
  }
  return links;
}

export async function clustersOf(collection: FuzzyCollection, input: Stream): Promise<Placed[][]> {
  const { run, schema, sql } = collection;
  const { engine } = schema;
  const members = await readMembers(collection, input);
  const profiles: { profile: Profile; keys: number[] }[] = [];
  const twins = new Map<string, number>();
  const profileOf: number[] = [];
  for (const { record, identity } of members) {
    await run.pace();
    const profile = engine.standardise(record, identity);
    const [text, keys] = [JSON.stringify(profile), engine.keyHashes(profile, "match")];
    const number = twins.get(text) ?? profiles.push({ profile, keys }) - 1;
    if (keys.length > 0) twins.set(text, number);
    profileOf.push(number);
  }
  const numbers = new Map(members.flatMap(({ row }, at) => (row ? [[row.id, at] as const] : [])));
  const decisions = (await decisionsOn(sql, numbers.keys()))
    .filter(({ a, b }) => numbers.has(a) && numbers.has(b))
    .map(({ a, b, verdict }) => ({ a: numbers.get(a)!, b: numbers.get(b)!, verdict }));
  const { groupOf } = groupRecords(engine, {
    profileOf,
    profileCount: profiles.length,
    profile: (number) => profiles[number]!.profile,
    links: await linksAmong(run, engine, profiles),
    decisions,
  });
  return [...groupBy(members.keys(), (at) => groupOf[at]).values()].map((group) => group.map((at) => members[at]!));
}
