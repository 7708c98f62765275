// Erased identities that are kept out. Only an HMAC of each is stored, under a secret that its schema makes at the first.
import { createHmac, randomBytes } from "node:crypto";
import type { Identity } from "../../engine/types.ts";
import type { Sql, Transaction } from "../../store/postgres/database.ts";
import {
  deleteSuppression,
  findSuppressions,
  insertSuppressions,
  listSuppressionRows,
  saveSuppressionSecret,
} from "../../store/records/suppressions.ts";
import type { WriteState } from "../../store/records/write-state.ts";
import { cursorId, cutPage, notFound, ownId, publicId } from "../ids.ts";
import type { LiveSchema } from "../schemas/registry.ts";
import type { Core, PageRequest } from "../service.ts";
import { identityText } from "./prepare.ts";

const digestOf = (secret: Buffer, identity: Identity): Buffer =>
  createHmac("sha256", secret).update(identityText(identity)).digest();

export async function suppress(
  transaction: Transaction,
  state: WriteState,
  records: (Identity & { id: number })[],
): Promise<void> {
  const secret = (state.suppressionSecret ??= randomBytes(32));
  await saveSuppressionSecret(transaction, state.schemaId, secret);
  await insertSuppressions(
    transaction,
    records.map((record) => ({ record: record.id, digest: digestOf(secret, record) })),
  );
}

/** The erased record of each identity that is kept out, by its position in the list. Gaps in the list are passed over. */
export async function findSuppressed(
  sql: Sql,
  { suppressionSecret: secret }: WriteState,
  identities: (Identity | undefined)[],
): Promise<Map<number, number>> {
  if (!secret) return new Map();
  const asked = identities.flatMap((identity, at) => (identity ? { at, digest: digestOf(secret, identity) } : []));
  if (asked.length === 0) return new Map();
  const found = await findSuppressions(
    sql,
    asked.map(({ digest }) => digest),
  );
  return new Map(
    asked.flatMap(({ at, digest }) => {
      const record = found.get(digest.toString("hex"));
      return record === undefined ? [] : [[at, record]];
    }),
  );
}

export async function listSuppressions({ database }: Core, schema: LiveSchema, { cursor, limit }: PageRequest) {
  const found = await listSuppressionRows(database, schema.id, cursorId(schema, "record", cursor) ?? 0, limit + 1);
  const { rows, next } = cutPage(found.rows, limit, ({ record }) => publicId("record", record));
  const items = rows.map(({ record, ...rest }) => ({ _id: publicId("record", record), ...rest }));
  return { items, total: found.total, next };
}

/** Lets the identity of an erased record be stored again. */
export async function liftSuppression({ database }: Core, schema: LiveSchema, _id: string): Promise<void> {
  if (!(await deleteSuppression(database, ownId(schema, "record", _id)))) throw notFound("suppression", _id);
}
