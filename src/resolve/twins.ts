// Rows to profiles: rows of one origin whose standardised values are equal are twins, and share one.
import { distinctRows, IntList, sharedInts } from "../columns/arrays.ts";
import type { Identities } from "../columns/identities.ts";
import type { SharedProfiles } from "../columns/profile-table.ts";
import type { Rows, SharedColumn } from "../columns/rows.ts";
import type { StageRunner } from "./stage.ts";
import { placedRows, standardiseColumns } from "./standardise.ts";

/** The rows whose number another row has too. */
function repeatedRows({ numberOf, firsts }: ReturnType<typeof distinctRows>): Int32Array {
  const isRepeated = new Uint8Array(firsts.length);
  for (let row = 0; row < numberOf.length; row++) if (firsts[numberOf[row]!] !== row) isRepeated[numberOf[row]!] = 1;
  const repeated = new IntList();
  for (let row = 0; row < numberOf.length; row++) if (isRepeated[numberOf[row]!]) repeated.push(row);
  return repeated.view();
}

/** The profiles, and each row's profile number. `ready` holds the engine's first columns, where they are done. */
export async function profilesOfRows(
  threads: StageRunner,
  rows: Rows,
  identities: Pick<Identities, "origins" | "originOf">,
  ready: SharedColumn[],
): Promise<{ profiles: SharedProfiles; profileOf: Int32Array }> {
  const { columns, keys, rules } = threads.engine.parts;
  const keyed = keys.indexesFor("match").flatMap(({ sources }) => sources.map(({ column }) => column));
  const matched = columns.filter(
    (column, at) => at < ready.length || keyed.includes(column) || rules.columns.has(column),
  );
  const placed = placedRows(rows, identities);
  const done = [...ready, ...(await standardiseColumns(threads, placed, matched.slice(ready.length)))];
  const distinct = () => distinctRows([identities.originOf, ...done.map(({ ids }) => ids)], rows.rowCount);
  let twins = distinct();

  // A column that serves only searches can do no more here than tell apart rows that would otherwise be twins.
  const others = columns.filter((column) => !matched.includes(column));
  if (others.length > 0) {
    const repeated = repeatedRows(twins);
    let splits = false;
    for (const { ids: own, texts } of await standardiseColumns(threads, placed, others, repeated)) {
      const ids = new Int32Array(rows.rowCount);
      for (let at = 0; at < repeated.length; at++) ids[repeated[at]!] = own[at]!;
      splits ||= repeated.some((row) => ids[row] !== ids[twins.firsts[twins.numberOf[row]!]!]);
      done.push({ ids, texts });
    }
    if (splits) twins = distinct();
  }

  const inOrder = columns.map((column) => done[[...matched, ...others].indexOf(column)]!);
  const parts = [identities.originOf, ...inOrder.map(({ ids }) => ids)];
  const { firsts, numberOf } = twins;
  const cells = sharedInts(firsts.length * parts.length);
  for (let profile = 0, at = 0; profile < firsts.length; profile++) {
    for (const part of parts) cells[at++] = part[firsts[profile]!]!;
  }
  return {
    profiles: { origins: identities.origins, texts: inOrder.map(({ texts }) => texts), cells },
    profileOf: numberOf,
  };
}

/** The profiles to score against themselves. A record without keys matches nothing, not even its equal. */
export function profilesWithTwins(profileOf: Int32Array, hasKeys: Uint8Array): Int32Array {
  const seen = new Uint8Array(hasKeys.length);
  const twins = new IntList();
  for (const profile of profileOf)
    if (seen[profile]! < 2 && ++seen[profile]! === 2 && hasKeys[profile]) twins.push(profile);
  return twins.share();
}
