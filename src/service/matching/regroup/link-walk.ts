import { SAME_ENTITY } from "../../../engine/rules.ts";
import { type CoreRow, coresOf, hasCores, isOfBackbone, linksToParents } from "../../../store/entities/cores.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import { connectedProfiles, doubtfulLinksOf, entityLinksOf, type LinkRow } from "../../../store/matching/links.ts";

/** Most components end within a few steps. Past this many, the database follows a chain to its end in one query. */
const MOST_STEPS = 6;

/** Stands for a link, or a way of links, whose score decides nothing. */
export const sureLink = (a: number, b: number): LinkRow => ({
  a: Math.min(a, b),
  b: Math.max(a, b),
  score: 100,
  rule: 0,
  automatic: true,
  action: SAME_ENTITY,
});

/**
 * Follows Auto-Match links among the profiles up to `linkedThrough`, and keeps every EID link that it meets, once. It
 * takes a core, or a component with a backbone, as a whole, and leaves the links of its profiles unread.
 */
export class LinkWalk {
  readonly links: LinkRow[] = [];
  /** By profile. */
  readonly cores = new Map<number, CoreRow>();
  /** The links of the backbones that still stand. */
  backbone: LinkRow[] = [];
  readonly #read = new Set<number>();
  #hasCores: boolean | undefined;

  constructor(
    private readonly transaction: Transaction,
    private readonly linkedThrough: number,
  ) {}

  /** These profiles and all that they lead to, without those of earlier calls. */
  async from(profiles: number[]): Promise<number[]> {
    const reached: number[][] = [];
    for (let front = this.#unmet(profiles), steps = 0; front.length > 0; steps++) {
      if (steps >= MOST_STEPS)
        front = this.#unmet(await connectedProfiles(this.transaction, front, this.linkedThrough));
      reached.push(await this.#meetCores(front));
      front = this.#unmet(front);
      reached.push(front);
      front = this.#unmet(await this.read(front));
    }
    return reached.flat();
  }

  /** Notes the cores of these profiles, and gives all their profiles. */
  async #meetCores(profiles: number[]): Promise<number[]> {
    if (profiles.length === 0 || !(this.#hasCores ??= await hasCores(this.transaction, profiles[0]!))) return [];
    const rows = await coresOf(this.transaction, profiles);
    for (const row of rows) this.cores.set(row.profile, row);
    return rows.map(({ profile }) => profile);
  }

  coreOf(profile: number): number | undefined {
    const row = this.cores.get(profile);
    return row && !isOfBackbone(row) ? row.core : undefined;
  }

  coreTrees(): LinkRow[] {
    return [...this.cores.values()].flatMap((row) =>
      row.profile === row.parent || isOfBackbone(row) ? [] : sureLink(row.profile, row.parent),
    );
  }

  toParents(rows: CoreRow[]): Promise<LinkRow[]> {
    return linksToParents(this.transaction, rows);
  }

  inBackbone(): Set<number> {
    return new Set(this.backbone.flatMap(({ a, b }) => [a, b]));
  }

  /** The links that it has kept, and those of the backbones. */
  known(): LinkRow[] {
    return this.links.concat(this.backbone.filter((link) => this.#isNew(link)));
  }

  hasRead(profile: number): boolean {
    return this.#read.has(profile);
  }

  /** Reads the links of these profiles, and gives the ends of the automatic ones. */
  async read(profiles: number[]): Promise<Set<number>> {
    const ends = new Set<number>();
    for (const link of profiles.length > 0 ? await entityLinksOf(this.transaction, profiles) : []) {
      if (!this.#isNew(link)) continue;
      this.links.push(link);
      if (link.automatic) ends.add(link.a).add(link.b);
    }
    for (const id of profiles) this.#read.add(id);
    return ends;
  }

  /** The known links, and those of unread profiles that are not automatic. */
  async withDoubtful(): Promise<LinkRow[]> {
    const unread = [...this.cores.keys()].filter((id) => !this.#read.has(id));
    const doubtful = unread.length > 0 ? await doubtfulLinksOf(this.transaction, unread) : [];
    return this.known().concat(doubtful.filter((link) => this.#isNew(link)));
  }

  #unmet(profiles: Iterable<number>): number[] {
    return [...new Set(profiles)].filter((id) => !this.#read.has(id) && !this.cores.has(id));
  }

  #isNew({ a, b, action }: LinkRow): boolean {
    return action === "EID" && b <= this.linkedThrough && !this.#read.has(a) && !this.#read.has(b);
  }
}
