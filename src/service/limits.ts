import { Problem } from "../problem.ts";

/** The service's stated limits: see docs/operations.md. */
export const LIMITS = {
  jsonBodyBytes: 64 * 2 ** 20,
  fileBodyBytes: 64 * 2 ** 30,
  recordBytes: 2 ** 20,
  systemLength: 200,
  authorLength: 200,
  noteLength: 10_000,
  batchRecords: 100_000,
  matchRecords: 10_000,
  amongRecords: 1000,
  matchesInReply: 100_000,
  queuedBatches: 200_000,
  pageItems: 1000,
  rejectionsListed: 10_000,
};

export const tooManyMatches = (): Problem =>
  new Problem(
    422,
    `The reply would hold more than the limit of ${LIMITS.matchesInReply} matches. Send fewer records at once.`,
  );
