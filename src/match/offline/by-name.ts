// Where a miss is the costly error, a like name is a hit, however little else agrees and however few rows match at all.
import type { Learned } from "../../learn/index.ts";
import { ROLES, type Role } from "../../learn/roles.ts";
import type { Schema } from "../../schema/types.ts";

/** The keys of two words, and of one. */
const KEYS = [
  { minWidth: 2, maxWidth: 2, keyThreshold: 1000 },
  { minWidth: 1, maxWidth: 1, keyThreshold: 20 },
];

/** Less a quarter of what the name lacks, it scores 65 for a name of 75, and never reaches Auto-Match. */
const ruleOn = (purposeName: string) => ({
  actionText: "A like name",
  lowScore: 65,
  highScore: 100,
  rulePurpose: [
    { purposeName, acceptWeight: 4 },
    { purposeName, acceptWeight: 1, negate: true },
  ],
});

/** The ways in which an inferred schema holds a whole name, each as a purpose column. */
function namesIn({ Purposes }: Schema) {
  const columnOf = (role: Role) =>
    Purposes.find((each) => each.purposeName === ROLES[role].purposeName)?.purposeColumns[0];
  const parts = (["givenName", "middleName", "surname", "secondSurname"] as const).flatMap(
    (role) => columnOf(role) ?? [],
  );
  const purposeColumnMaps = parts.flatMap((part, place) =>
    part.purposeColumnMaps.map((map) => ({ ...map, columnOrder: 10 * place + map.columnOrder })),
  );
  const person = columnOf("personName") ?? (parts.length > 1 ? { ...parts[0]!, purposeColumnMaps } : undefined);
  return [person, columnOf("companyName"), columnOf("title")].filter((column) => column !== undefined);
}

/** An inferred schema with a last rule for each kind of name. */
export function withNameRules(definition: Learned["definition"], schema: Schema): Learned["definition"] {
  const extended = structuredClone(definition) as Record<"Purposes" | "Indexes" | "Rules", object[]>;
  for (const column of namesIn(schema)) {
    const stem = column.matchClass === "MatchPersonName" ? "Whole_Name" : `Whole_${column.column}_Text`;
    for (const [at, { keyThreshold, ...widths }] of KEYS.entries()) {
      const purposeName = at === 0 ? stem : `${stem}_Words`;
      extended.Purposes.push({ purposeName, purposeColumns: [{ ...column, ...widths }] });
      extended.Indexes.push({ indexName: purposeName, purposeName, keyThreshold });
    }
    extended.Rules.push(ruleOn(stem));
  }
  return extended;
}
