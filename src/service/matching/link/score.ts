import { IntList, type Lists, sharedInts } from "../../../columns/arrays.ts";
import type { Links } from "../../../resolve/link-list.ts";
import { findLinks } from "../../../resolve/links.ts";
import { ProfileTable, type SharedProfiles } from "../../../columns/profile-table.ts";
import { TextsBuilder } from "../../../columns/texts-builder.ts";
import { Texts } from "../../../columns/texts.ts";
import type { Engine } from "../../../engine/types.ts";
import { readAhead } from "../../../store/postgres/cursor.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { PackedFields } from "../../../store/postgres/packed.ts";
import { decodeOrigin, findParts } from "../profiles.ts";
import type { Faults } from "../set-aside.ts";
import type { Neighbourhood } from "./neighbourhood.ts";
import { withScorers } from "./scorers.ts";

interface Loaded {
  profiles: SharedProfiles;
  /** 0 for a profile that lost its last record meanwhile, or is set aside. */
  isUsable: Uint8Array;
}

async function load(
  transaction: Transaction,
  engine: Engine,
  neighbourhood: Neighbourhood,
  faults: Faults,
): Promise<Loaded> {
  const width = engine.parts.columns.length + 1;
  // The first part is the origin. It is never the empty text, so its numbers can start at 0.
  const builders = Array.from({ length: width }, () => new TextsBuilder());
  const cells = sharedInts(neighbourhood.size * width);
  const isUsable = new Uint8Array(neighbourhood.size);

  function add(fields: PackedFields): void {
    const [spans, positions] = [new IntList(), new IntList()];
    while (fields.nextRow()) {
      const id = fields.bigint()!;
      fields.next();
      faults.attempt(id, () => {
        findParts(fields.bytes, fields.start, fields.end, width, spans);
        positions.push(neighbourhood.positionOf(id));
      });
    }
    const places = positions.view();
    for (const position of places) isUsable[position] = 1;
    builders.forEach((builder, part) => {
      const ids = builder.addSpans(fields.bytes, spans.items.subarray(2 * part), 2 * width, places.length);
      const first = part === 0 ? 1 : 0;
      for (let at = 0; at < ids.length; at++) cells[places[at]! * width + part] = ids[at]! - first;
    });
  }
  for await (const packs of readAhead(neighbourhood.read(transaction))) packs.forEach(add);

  const [originTexts, ...texts] = builders.map((builder) => builder.finish());
  const named = new Texts(originTexts!);
  const origins = named.range(1, named.count).map(decodeOrigin);
  return { profiles: { origins, texts, cells }, isUsable };
}

/** Takes the unusable profiles out of the blocks, in place. */
function keepUsable({ starts, items }: Lists, isUsable: Uint8Array): Lists {
  let kept = 0;
  for (let block = 1, at = 0; block < starts.length; block++) {
    for (; at < starts[block]!; at++) if (isUsable[items[at]!]) items[kept++] = items[at]!;
    starts[block] = kept;
  }
  return { starts, items: items.subarray(0, kept) };
}

/** Scores every pair by itself to find which profiles the engine throws on: one that fails alone, else the later of a pair. */
function blame(engine: Engine, neighbourhood: Neighbourhood, { profiles, isUsable }: Loaded, faults: Faults): void {
  const table = new ProfileTable(profiles, engine.schema.cacheSize);
  function attempt(p: number, q: number): void {
    if (!isUsable[p] || !isUsable[q]) return;
    const id = Math.max(neighbourhood.idAt(p), neighbourhood.idAt(q));
    if (!faults.attempt(id, () => engine.verdicts(table.profile(p), table.profile(q))))
      isUsable[neighbourhood.positionOf(id)] = 0;
  }
  for (let position = 0; position < neighbourhood.size; position++) attempt(position, position);
  const { starts, items } = neighbourhood.blocks();
  for (let block = 1; block < starts.length; block++) {
    const members = items.subarray(starts[block - 1], starts[block]);
    members.forEach((p, at) => members.subarray(at + 1).forEach((q) => attempt(p, q)));
  }
}

/** The links of a neighbourhood's new profiles, between positions. It is the offline run's own stage. */
export async function scoreNeighbourhood(
  transaction: Transaction,
  engine: Engine,
  neighbourhood: Neighbourhood,
  faults: Faults,
  threadCount: number,
): Promise<Links> {
  const loaded = await load(transaction, engine, neighbourhood, faults);
  const isNew = new Uint8Array(neighbourhood.size).fill(1, 0, neighbourhood.newCount);
  const score = () =>
    withScorers(engine, threadCount, async (threads) => {
      const blocks = keepUsable(neighbourhood.blocks(), loaded.isUsable);
      return (await findLinks(threads, { profiles: loaded.profiles, blocks, isNew })).links;
    });
  try {
    return await score();
  } catch {
    blame(engine, neighbourhood, loaded, faults);
    return await score();
  }
}
