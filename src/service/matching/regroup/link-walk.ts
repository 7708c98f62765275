import type { Transaction } from "../../../store/postgres/database.ts";
import { connectedProfiles, type LinkRow, linksOf } from "../../../store/matching/links.ts";

/** Most components end within a few steps. Past this many, the database follows a chain to its end in one query. */
const MOST_STEPS = 6;

/** Follows Auto-Match links among the profiles up to `linkedThrough`, and keeps every EID link that it meets, once. */
export class LinkWalk {
  readonly links: LinkRow[] = [];
  readonly #read = new Set<number>();

  constructor(
    private readonly transaction: Transaction,
    private readonly linkedThrough: number,
  ) {}

  /** These profiles and all that they lead to, without those of earlier calls. */
  async from(profiles: number[]): Promise<number[]> {
    const reached: number[][] = [];
    for (let front = this.#unread(profiles); front.length > 0; front = this.#unread(await this.#step(front))) {
      if (reached.length >= MOST_STEPS)
        front = this.#unread(await connectedProfiles(this.transaction, front, this.linkedThrough));
      reached.push(front);
    }
    return reached.flat();
  }

  #unread(profiles: number[]): number[] {
    return [...new Set(profiles.filter((id) => !this.#read.has(id)))];
  }

  /** Reads the links of these profiles, and gives the ends of the automatic ones. */
  async #step(front: number[]): Promise<number[]> {
    const ends: number[] = [];
    for (const link of await linksOf(this.transaction, front)) {
      const { a, b, action, automatic } = link;
      if (action !== "EID" || b > this.linkedThrough || this.#read.has(a) || this.#read.has(b)) continue;
      this.links.push(link);
      if (automatic) ends.push(a, b);
    }
    for (const id of front) this.#read.add(id);
    return ends;
  }
}
