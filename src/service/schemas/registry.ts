import { compile } from "../../engine/compile.ts";
import type { Engine } from "../../engine/types.ts";
import { Problem } from "../../problem.ts";
import { builtinMapset } from "../../schema/builtin-mapset.ts";
import type { Database } from "../../store/postgres/database.ts";
import { listSchemaStates, readGeneration, type SchemaState } from "../../store/schemas/schemas.ts";
import { pluginFault, requirePlugins } from "./plugin-versions.ts";

export interface CompiledGeneration {
  generation: number;
  engine: Engine;
  /** Set where this process lacks one of its plug-ins. */
  pluginFault: string | undefined;
}

export interface LiveSchema extends CompiledGeneration {
  id: number;
  name: string;
  epoch: number;
  rebuilding: boolean;
  /** During a rebuild, the generations under whose keys some records still stand. */
  older: CompiledGeneration[];
}

/** How long a process may go on with a schema that another process has changed. Writes check for themselves. */
export const FRESH_FOR_MS = 500;

/** The database's schemas, compiled. */
export class SchemaRegistry {
  readonly #database: Database;
  readonly #isMatcher: boolean;
  readonly #engines = new Map<number, Promise<CompiledGeneration>>();
  #states: Promise<SchemaState[]> | undefined;
  #readAt = 0;
  #epoch: number | undefined;

  /** A matcher's registry gives out no schema whose plug-ins it lacks, so that no round can start under one. */
  constructor(database: Database, { isMatcher = false } = {}) {
    this.#isMatcher = isMatcher;
    this.#database = database;
  }

  /** Makes the next look-up read the database. */
  forget(): void {
    this.#states = undefined;
  }

  states(): Promise<SchemaState[]> {
    if (!this.#states || performance.now() - this.#readAt > FRESH_FOR_MS) {
      this.#readAt = performance.now();
      this.#states = this.#read();
    }
    return this.#states;
  }

  async find(name: string): Promise<LiveSchema | undefined> {
    return this.#find((state) => state.name === name);
  }

  async byId(id: number): Promise<LiveSchema | undefined> {
    return this.#find((state) => state.id === id);
  }

  /** The schema as it is in the database now. */
  async current({ id, name }: LiveSchema): Promise<LiveSchema> {
    this.forget();
    const schema = await this.byId(id);
    if (schema?.name !== name) throw new Problem(404, `The schema ${JSON.stringify(name)} has been removed.`);
    return schema;
  }

  /** The schema of this name or, without a name, the only one. */
  async get(name: string | undefined): Promise<LiveSchema> {
    const schema = await this.#find((state, _, all) => (name === undefined ? all.length === 1 : state.name === name));
    if (schema) return schema;
    const names = (await this.states()).map((state) => state.name).join(", ");
    if (name === undefined && names)
      throw new Problem(422, `Say which schema is meant, with ?schema=. There are: ${names}.`);
    const missing = name === undefined ? "There is no schema yet." : `There is no schema ${JSON.stringify(name)}.`;
    throw new Problem(404, `${missing} ${names ? `There are: ${names}.` : "Put a schema file into schemaDir."}`);
  }

  async #find(test: (state: SchemaState, at: number, all: SchemaState[]) => boolean): Promise<LiveSchema | undefined> {
    let state = (await this.states()).find(test);
    if (!state) {
      this.forget();
      state = (await this.states()).find(test);
    }
    if (!state) return undefined;
    const { id, name, epoch, rebuilding } = state;
    const older = await Promise.all(state.olderGenerations.map((generation) => this.#compiled(generation)));
    const schema = { id, name, epoch, rebuilding, older, ...(await this.#compiled(state.generation)) };
    if (this.#isMatcher) requirePlugins(schema);
    return schema;
  }

  async #read(): Promise<SchemaState[]> {
    try {
      const states = await listSchemaStates(this.#database);
      if (states[0]?.epoch !== this.#epoch) this.#engines.clear();
      this.#epoch = states[0]?.epoch;
      const used = new Set(states.flatMap((state) => [state.generation, ...state.olderGenerations]));
      for (const generation of this.#engines.keys()) if (!used.has(generation)) this.#engines.delete(generation);
      return states;
    } catch (error) {
      this.forget();
      throw error;
    }
  }

  async #compiled(generation: number): Promise<CompiledGeneration> {
    const compiled = this.#engines.get(generation) ?? this.#compile(generation);
    this.#engines.set(generation, compiled);
    try {
      return await compiled;
    } catch (error) {
      this.#engines.delete(generation);
      throw error;
    }
  }

  async #compile(generation: number): Promise<CompiledGeneration> {
    const stored = await readGeneration(this.#database, generation);
    if (!stored) throw new Problem(404, "The schema has been removed.");
    const engine = compile(stored.normalised, { builtin: builtinMapset(), custom: stored.customMapset });
    return { generation, engine, pluginFault: pluginFault(stored) };
  }
}
