// Who shares a column's values, counted on all rows. A value that strangers share identifies nobody.
import { isPlaceholder } from "../../engine/classes/placeholder.ts";
import { isRounded } from "../../engine/classes/value/code.ts";
import { fold } from "../../engine/text/fold.ts";
import type { Role } from "../roles.ts";
import { leafValues, type LeafValues, type Rows } from "../rows.ts";

/** A stand-in is shared by this many rows that have nothing else to do with each other. */
const LEAST_STRANGERS = 8;
/** Strangers do share a name, a birthday or a building. A stand-in is `times` as common as the value of this `rank`. */
const OUTLIER = { rank: 10, times: 8 };
/** Rows are of one kin where their names have this share of their letter pairs in common. */
const ALIKE = 0.5;
/** An alias tells nothing once this many different names have it. */
const LEAST_NAMES_OF_AN_ALIAS = 3;
const SHARE_OF_A_MIDDLE = 0.1;
const MOST_VALUES = 100;
const ROWS_OF_A_VALUE = 30;

const OWN_TO_ONE: Role[] = ["email", "phone", "url", "identifier"];
const SHARED_BY_CHANCE: Role[] = ["personName", "address", "birthDate"];

function letterPairs(text: string): Set<string> {
  const spaced = ` ${fold(text.slice(0, 100))
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim()} `;
  return new Set(Array.from({ length: spaced.length - 1 }, (_, at) => spaced.slice(at, at + 2)));
}

const likeness = (a: Set<string>, b: Set<string>): number =>
  (2 * [...a].filter((pair) => b.has(pair)).length) / (a.size + b.size);

export class Sharing {
  readonly #data: Rows;
  readonly #values: LeafValues;
  readonly #counts: Int32Array;
  readonly #witnesses: LeafValues[];

  /** The `witnesses` are the columns that tell whether two rows are strangers. */
  constructor(data: Rows, name: string, witnesses: readonly string[]) {
    this.#data = data;
    this.#values = leafValues(data, name) ?? { ids: new Int32Array(data.rowCount), distinct: 0, text: () => "" };
    this.#witnesses = witnesses.flatMap((witness) => leafValues(data, witness) ?? []);
    this.#counts = new Int32Array(this.#values.distinct + 1);
    const { ids } = this.#values;
    for (let row = 0; row < ids.length; row++) this.#counts[ids[row]!]!++;
  }

  /** Whether any two rows have one value. */
  get isRepeated(): boolean {
    return this.#commonest(2).length > 0 || this.#counts.filter((count) => count > 1).length > MOST_VALUES;
  }

  /** For the first distinct values of some rows: how many rows have each, and of how many kins they are. */
  around(rows: readonly number[]): { rows: number; kins: number }[] {
    const ids = [...new Set(rows.map((row) => this.#values.ids[row]!))]
      .filter((id) => this.#isValue(id))
      .slice(0, MOST_VALUES);
    const kins = this.#kins(
      ids.filter((id) => this.#counts[id]! > 1),
      ALIKE,
    );
    return ids.map((id) => ({ rows: this.#counts[id]!, kins: kins.get(id)?.length ?? 1 }));
  }

  /** The values that stand where the true one is not known. The value of one large entity is none: its rows are kin. */
  standIns(role: Role): string[] {
    if (![...OWN_TO_ONE, ...SHARED_BY_CHANCE].includes(role)) return [];
    const common = this.#commonest(2);
    const usual = SHARED_BY_CHANCE.includes(role) ? OUTLIER.times * (this.#counts[common[OUTLIER.rank] ?? -1] ?? 1) : 0;
    const suspects = common.filter(
      (id) =>
        this.#counts[id]! >= Math.max(LEAST_STRANGERS, usual) &&
        // One word is a given name or a surname, and some of those are very common.
        (role !== "personName" || /\S\s+\S/.test(this.#values.text(id))),
    );
    const shared = [...this.#kins(suspects, ALIKE)].filter(
      ([, sizes]) => sizes.length >= LEAST_STRANGERS && 2 * Math.max(...sizes) < sizes.reduce((a, b) => a + b),
    );
    return this.#texts(shared.map(([id]) => id));
  }

  /** The commonest coordinate, if it is the middle of a country, as a geocoder gives for addresses that it cannot place. */
  middle(): string[] {
    const id = this.#commonest(LEAST_STRANGERS).find((each) => Number(this.#values.text(each)) !== 0);
    if (id === undefined || this.#counts[id]! < SHARE_OF_A_MIDDLE * this.#data.rowCount) return [];
    return this.#kins([id], ALIKE).get(id)!.length >= LEAST_STRANGERS ? this.#texts([id]) : [];
  }

  /** The other names that several differently named rows have, as the firms of one group do, however alike theirs are. */
  sharedAliases(role: Role): string[] {
    const names = this.#kins(this.#commonest(LEAST_NAMES_OF_AN_ALIAS), role === "personName" ? ALIKE : 1);
    return this.#texts([...names].flatMap(([id, { length }]) => (length >= LEAST_NAMES_OF_AN_ALIAS ? id : [])));
  }

  #isValue(id: number): boolean {
    const text = this.#values.text(id);
    return !isPlaceholder(fold(text)) && !isRounded(text);
  }

  #texts(ids: number[]): string[] {
    return [...new Set(ids.map((id) => this.#values.text(id).trim()))].sort();
  }

  /** A tie at the end of the list is left out whole, so that the order of the rows decides nothing. */
  #commonest(leastRows: number): number[] {
    const counts = this.#counts;
    const last =
      counts
        .subarray(1)
        .filter((count) => count >= leastRows)
        .sort()
        .at(-MOST_VALUES - 1) ?? leastRows - 1;
    const ids: number[] = [];
    for (let id = 1; id < counts.length; id++) if (counts[id]! > last && this.#isValue(id)) ids.push(id);
    return ids.sort((a, b) => counts[b]! - counts[a]!);
  }

  /** For each value, the sizes of the kins into which some of its rows fall. */
  #kins(ids: number[], alike: number): Map<number, number[]> {
    if (ids.length === 0) return new Map();
    const rowsOf = new Map(ids.map((id) => [id, [] as number[]]));
    const isWanted = new Uint8Array(this.#counts.length);
    for (const id of ids) isWanted[id] = 1;
    const few = (rows: number[]) =>
      rows.sort((a, b) => this.#data.rowHash(a) - this.#data.rowHash(b)).slice(0, ROWS_OF_A_VALUE);
    const all = this.#values.ids;
    for (let row = 0; row < all.length; row++) {
      const rows = isWanted[all[row]!] ? rowsOf.get(all[row]!)! : undefined;
      if (rows && rows.push(row) > 4 * ROWS_OF_A_VALUE) rowsOf.set(all[row]!, few(rows));
    }
    return new Map([...rowsOf].map(([id, rows]) => [id, this.#kinSizes(few(rows), alike)]));
  }

  #kinSizes(rows: number[], alike: number): number[] {
    const kins: Set<string>[][] = [];
    for (const row of rows) {
      const text = this.#witnesses.map((witness) => witness.text(witness.ids[row]!)).join(" ");
      if (text.trim() === "") continue;
      const pairs = letterPairs(text);
      const kin = kins.find((members) => members.some((member) => likeness(member, pairs) >= alike));
      if (kin) kin.push(pairs);
      else kins.push([pairs]);
    }
    return kins.map(({ length }) => length);
  }
}
