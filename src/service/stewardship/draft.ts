// An edit while it is being made: the decisions that it adds and withdraws, checked against those in force.
import { Ledger } from "../../entities/ledger.ts";
import type { Decision as Ruling } from "../../entities/types.ts";
import { Problem } from "../../problem.ts";
import {
  calledSame,
  type DecisionRow,
  decisionsOn,
  insertDecisions,
  markWithdrawn,
} from "../../store/entities/decisions.ts";
import type { OverriddenField } from "../../store/entities/overrides.ts";
import type { Transaction } from "../../store/postgres/database.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import { decisionOf, describeDecision, inWords, namesOf, spoken } from "./names.ts";

export interface Remark {
  by: string;
  note?: string | undefined;
}

/** The decisions in force, read as they are needed. */
export class StoredLedger extends Ledger<DecisionRow> {
  readonly #read = new Set<number>();
  readonly #seen = new Set<number>();

  constructor(private readonly transaction: Transaction) {
    super();
  }

  /** Reads all that bears on a decision about these records. */
  async read(records: number[]): Promise<void> {
    const unread = records.filter((record) => !this.#read.has(record));
    if (unread.length === 0) return;
    const reached = await calledSame(this.transaction, unread);
    for (const record of reached) this.#read.add(record);
    for (const row of await decisionsOn(this.transaction, reached)) if (!this.#seen.has(row.id)) this.add(row);
  }

  override add(row: DecisionRow): void {
    this.#seen.add(row.id);
    super.add(row);
  }
}

export class Draft {
  readonly ledger: StoredLedger;
  /** The records that the person pointed at, in order. */
  readonly named = new Set<number>();
  /** The decisions that say what was asked: those made, and those that stood already. */
  readonly decisions = new Set<DecisionRow>();
  readonly made: DecisionRow[] = [];
  readonly withdrawn: DecisionRow[] = [];
  readonly overridden: OverriddenField[] = [];
  /** Lists of records that must each end as one entity. */
  readonly wholes: number[][] = [];
  /** An earlier edit that did what is asked again. */
  repeats: number | null = null;
  #saved = { made: 0, withdrawn: 0 };

  constructor(
    readonly transaction: Transaction,
    readonly schema: LiveSchema,
    readonly remark: Remark,
    private readonly start: { id: number; lastDecision: number; now: Date },
  ) {
    this.ledger = new StoredLedger(transaction);
  }

  get id(): number {
    return this.start.id;
  }

  get isEmpty(): boolean {
    return this.made.length + this.withdrawn.length + this.overridden.length === 0;
  }

  /** A 409 that tells these decisions in words, between `before` and `after`. */
  async conflict(rows: DecisionRow[], before = "", after = ""): Promise<Problem> {
    const ids = new Set(rows.flatMap(({ a, b }) => [a, b]));
    const names = await namesOf(this.transaction, this.schema, ids);
    const told = rows.map((row) =>
      row.edit === this.id
        ? `this request also calls ${spoken(names(row.a))} and ${spoken(names(row.b))} ${inWords(row.verdict)}`
        : describeDecision(row, names),
    );
    const decisions = rows.filter((row) => row.edit !== this.id).map(decisionOf);
    return new Problem(409, `${before}${told.join("; ")}.${after}`, {
      decision: decisions[0],
      decisions,
      records: [...ids].map(names),
    });
  }

  /** Notes a decision that says what was asked already. */
  keep(standing: DecisionRow): void {
    this.decisions.add(standing);
    if (standing.edit !== this.id) this.repeats ??= standing.edit;
  }

  /** `own` is for a decision that comes with its own author, note and time. */
  async decide(ruling: Ruling, own: Partial<Pick<DecisionRow, "author" | "note" | "decidedAt">> = {}): Promise<void> {
    const [a, b, { verdict }] = [Math.min(ruling.a, ruling.b), Math.max(ruling.a, ruling.b), ruling];
    await this.ledger.read([a, b]);
    const standing = this.ledger.between(a, b);
    if (standing?.verdict === verdict) return this.keep(standing);
    const opposed = standing ? [standing] : this.ledger.against({ a, b, verdict });
    if (opposed && opposed.length > 1)
      throw await this.conflict(opposed, "This contradicts earlier decisions: ", " Withdraw one of them first.");
    if (opposed) throw await this.conflict(opposed, opposed[0]!.edit === this.id ? "This cannot be: " : "");
    const row: DecisionRow = {
      id: this.start.lastDecision + this.made.length + 1,
      a,
      b,
      verdict,
      author: own.author ?? this.remark.by,
      note: own.note ?? this.remark.note ?? null,
      decidedAt: own.decidedAt ?? this.start.now,
      edit: this.id,
      withdrawnBy: null,
      withdrawnAt: null,
    };
    this.ledger.add(row);
    this.made.push(row);
    this.decisions.add(row);
  }

  /** `row` is the ledger's. */
  async withdraw(row: DecisionRow): Promise<void> {
    if (row.edit === this.id) throw await this.conflict([row], "This cannot be: ");
    this.ledger.remove(row);
    this.decisions.delete(row);
    this.withdrawn.push({ ...row, withdrawnBy: this.remark.by, withdrawnAt: this.start.now });
  }

  /** Stores what has been decided and withdrawn since the last call. */
  async save(): Promise<void> {
    const withdrawn = this.withdrawn.slice(this.#saved.withdrawn).map(({ id }) => id);
    if (withdrawn.length > 0) await markWithdrawn(this.transaction, withdrawn, this.remark.by, this.id);
    const made = this.made.slice(this.#saved.made);
    if (made.length > 0) await insertDecisions(this.transaction, made);
    this.#saved = { made: this.made.length, withdrawn: this.withdrawn.length };
  }
}
