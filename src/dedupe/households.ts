// Households: entities that the schema's HOUSEHOLD rules join or, where it has none, that share a surname and an address.
import type { Identities } from "../columns/identities.ts";
import type { LoadedRows } from "../columns/load.ts";
import { compile } from "../engine/compile.ts";
import type { Engine } from "../engine/types.ts";
import { numbered, rootIn } from "../entities/forest.ts";
import { NONE } from "../entities/link-graph.ts";
import { Problem } from "../problem.ts";
import { type ResolvedRows, type ResolveOptions, RowResolver } from "../resolve/rows.ts";
import { normaliseSchema } from "../schema/read.ts";
import type { CleanStep, PurposeColumn, Schema } from "../schema/types.ts";
import type { Matching } from "./matching.ts";

const HOUSEHOLD = "HOUSEHOLD";

/** Leaves of a whole name what stands before a comma, or else its last word. */
const SURNAME_ONLY: CleanStep[] = [
  { replace: "(?i),?\\s+(jr|sr|ii|iii|iv)\\.?\\s*$", with: "" },
  { replace: "^[^,]*\\s([^\\s,]+)\\s*$", with: "$1" },
  { replace: ",.*", with: "" },
];

/** The purpose columns that tell a home. Their classes say what they are, and their names which part. */
function homeColumns({ Purposes }: Schema) {
  const all = Purposes.flatMap(({ purposeColumns }) => purposeColumns);
  const ofClass = (name: string) => all.filter(({ matchClass }) => matchClass === name);
  const isCalled = (pattern: RegExp) => (each: PurposeColumn) =>
    pattern.test(each.column) || each.purposeColumnMaps.every(({ tableColumn }) => pattern.test(tableColumn));
  const names = ofClass("MatchPersonName");
  const surname = names.find(isCalled(/surname|last|family/i));
  const name = surname ?? names.find((each) => !isCalled(/given|first|fore|middle/i)(each));
  const [address] = ofClass("MatchAddress");
  if (!name || !address) {
    const lacking = address ? "a surname or a person's whole name" : "a street address";
    throw new Problem(
      422,
      `households need ${lacking}, and no column is compared as one; or give a schema with a ${HOUSEHOLD} rule`,
    );
  }
  const places = [ofClass("MatchPostcode")[0], ofClass("MatchString").find(isCalled(/city|town|suburb|locality/i))];
  return { name, isWholeName: !surname, address, places: places.filter((each) => each !== undefined) };
}

/** The last part of a name that is joined from several columns, with the tables that cut it to a surname. */
function surnameOf({ Tables }: Schema, name: PurposeColumn) {
  const maps = name.purposeColumnMaps.filter((map, _, all) =>
    all.every(({ tableName, columnOrder }) => tableName !== map.tableName || columnOrder <= map.columnOrder),
  );
  const tables = Tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) =>
      maps.some(({ tableName, tableColumn }) => tableName === table.tableName && tableColumn === column.colName)
        ? { ...column, clean: [...(column.clean ?? []), ...SURNAME_ONLY] }
        : column,
    ),
  }));
  return { surname: { ...name, purposeColumnMaps: maps }, tables };
}

/**
 * The engine that finds households: this one where it has such a rule, else one over the same tables. It throws where
 * nothing tells a home.
 */
export function householdEngine(engine: Engine): Engine {
  const { schema, mapsets, classes } = engine;
  if (schema.Rules.some(({ action, active }) => active && action === HOUSEHOLD)) return engine;
  const { name, isWholeName, address, places } = homeColumns(schema);
  const { surname, tables } = isWholeName ? surnameOf(schema, name) : { surname: name, tables: schema.Tables };
  const purpose = (purposeName: string, ...columns: PurposeColumn[]) => ({
    purposeName,
    purposeColumns: columns.map((each, at) => ({
      ...each,
      column: `part${at}`,
      mandatory: true,
      minWidth: 1,
      maxWidth: 1,
    })),
  });
  // A purpose scores the mean of the columns that both have. So a place that differs counts against, and a missing one not.
  const weighed = [purpose("Surname", surname), purpose("Address", address)];
  weighed.push(...places.map((place, at) => purpose(`Place${at}`, address, place)));
  const rulePurpose = weighed.map(({ purposeName }) => ({
    purposeName,
    acceptWeight: purposeName === "Address" ? 3 : 2,
  }));
  const definition = {
    ...schema,
    Tables: tables,
    Purposes: [...weighed, purpose("Home", surname, address)],
    Indexes: [{ indexName: "HomeIdx", purposeName: "Home", search: false }],
    Rules: [{ action: HOUSEHOLD, highScore: 90, lowScore: 90, rulePurpose }],
  };
  return compile(normaliseSchema(definition, classes), mapsets, classes);
}

/** By row. Households are numbered from 1, in the order of their first entities. */
function joinEntities({ entityOf, entityCount }: Matching, { links, profileOf }: ResolvedRows): Int32Array {
  const parents = numbered(entityCount + 1);
  function join(x: number, y: number): void {
    const [p, q] = [rootIn(parents, x), rootIn(parents, y)];
    parents[Math.max(p, q)] = Math.min(p, q);
  }
  const sure = numbered(links.length).filter((link) => {
    const { action, acceptance } = links.outcome(link);
    return action === HOUSEHOLD && acceptance === "Auto-Match";
  });
  // All the twins of a linked profile are in its household, whichever entities they are in.
  const isLinked = new Uint8Array(profileOf.length);
  for (const link of sure) isLinked[links.a(link)] = isLinked[links.b(link)] = 1;
  const entityAt = new Int32Array(profileOf.length).fill(NONE);
  profileOf.forEach((profile, row) => {
    if (entityAt[profile] === NONE) entityAt[profile] = entityOf[row]!;
    else if (isLinked[profile]) join(entityAt[profile]!, entityOf[row]!);
  });
  for (const link of sure) join(entityAt[links.a(link)]!, entityAt[links.b(link)]!);

  const numbers = new Int32Array(parents.length);
  for (let entity = 1, count = 0; entity <= entityCount; entity++)
    numbers[entity] = parents[entity] === entity ? ++count : numbers[rootIn(parents, entity)]!;
  return entityOf.map((entity) => numbers[entity]!);
}

/** `resolved` is what the run's own engine found, which serves where that has the rule. */
export async function findHouseholds(
  run: { rows: LoadedRows; engine: Engine; matching: Matching },
  identities: Identities,
  resolved: ResolvedRows,
  options: ResolveOptions,
): Promise<Int32Array> {
  const engine = householdEngine(run.engine);
  if (engine === run.engine) return joinEntities(run.matching, resolved);
  const resolver = new RowResolver(run.rows, identities, engine, options);
  try {
    return joinEntities(run.matching, await resolver.resolve(engine));
  } finally {
    await resolver.close();
  }
}
