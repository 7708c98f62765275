import type { Profile } from "../../../engine/types.ts";
import type { Transaction } from "../../../store/postgres/database.ts";
import type { Standing } from "../../../store/entities/members.ts";
import { readProfiles } from "../../../store/matching/profiles.ts";
import { readRecordRows, type RecordRow } from "../../../store/records/records.ts";
import { decodeProfile, profileOfRow } from "../profiles.ts";
import type { LiveSchema } from "../../schemas/registry.ts";
import { Faults } from "../set-aside.ts";

/** The values of a graph's profiles. Grouping needs those of few, so they are read on request. */
export class ProfileReader {
  /** The profiles that the engine threw on. */
  readonly faults = new Faults();
  readonly #stored = new Map<number, string | RecordRow>();
  readonly #decoded = new Map<number, Profile>();

  constructor(
    private readonly transaction: Transaction,
    private readonly schema: LiveSchema,
    private readonly recordsOf: Map<number, Standing[]>,
  ) {}

  async load(wanted: number[]): Promise<void> {
    const ids = wanted.filter((id) => !this.#stored.has(id));
    for (const { id, generation, content } of ids.length > 0 ? await readProfiles(this.transaction, ids) : []) {
      if (generation === this.schema.generation) this.#stored.set(id, content);
    }
    // A record whose change is still to be matched stands under a profile that is gone, or of another schema version.
    const gone = new Map(ids.filter((id) => !this.#stored.has(id)).map((id) => [this.#recordOf(id).id, id]));
    const rows = gone.size > 0 ? await readRecordRows(this.transaction, gone.keys()) : [];
    for (const row of rows) this.#stored.set(gone.get(row.id)!, row);
  }

  /** A profile that was loaded. One that cannot be read is empty. */
  get(id: number): Profile {
    const { engine } = this.schema;
    const stored = this.#stored.get(id);
    const read = () =>
      typeof stored === "object" ? profileOfRow(engine, stored) : stored ? decodeProfile(stored) : undefined;
    if (!this.#decoded.has(id))
      this.#decoded.set(id, this.faults.attempt(id, read) ?? engine.standardise({}, this.#recordOf(id)));
    return this.#decoded.get(id)!;
  }

  #recordOf(id: number): Standing {
    return this.recordsOf.get(id)![0]!;
  }
}
