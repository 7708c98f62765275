// Limits on each body do not bound their sum. So each request reserves the heap that its body may come to need.
import { getHeapStatistics } from "node:v8";
import { Problem } from "../../problem.ts";

const MIB = 2 ** 20;
const BUDGET = Math.floor(getHeapStatistics().heap_size_limit / 2);
/** Requests that need less get through while large ones fill the budget, on a quarter more. */
const SMALL = MIB;

/** As the text, as parsed strings, as stored, and in the reply. */
const PER_BYTE = 6;
/** An empty object with the reference to it: the dearest thing that a comma, a colon or a bracket can bring. */
const PER_VALUE = 64;
/** Its profile, keys, row and part of the reply. */
const PER_RECORD = 3000;
/** A file may be packed, but however long it is, only a few commits of it are held. */
const PER_FILE_BYTE = 50;
const MOST_FOR_FILE = Math.min(160 * MIB, BUDGET);

const STARTS_VALUE = new Uint8Array(256);
for (const byte of Buffer.from(",:[{")) STARTS_VALUE[byte] = 1;

export function heapForText(bytes: Uint8Array): number {
  let values = 0;
  for (let at = 0; at < bytes.length; at++) values += STARTS_VALUE[bytes[at]!]!;
  return bytes.length * PER_BYTE + values * PER_VALUE;
}

export const heapForRecords = (count: number): number => count * PER_RECORD;

export const heapForFile = (bytes: number): number => Math.min(bytes * PER_FILE_BYTE, MOST_FOR_FILE);

const reserved = new WeakMap<object, number>();
let total = 0;

/** Adds to what a request holds, or refuses it. */
export function reserve(request: object, bytes: number): void {
  if (bytes === 0) return;
  const own = (reserved.get(request) ?? 0) + bytes;
  if (own <= BUDGET && total + bytes <= (own < SMALL ? BUDGET * 1.25 : BUDGET)) {
    reserved.set(request, own);
    total += bytes;
    return;
  }
  // At once, so that of several that arrive together, one is left with room.
  release(request);
  const limit = `the limit of ${Math.floor(BUDGET / MIB)} MiB of memory for bodies, which is half of Node's heap`;
  throw own > BUDGET
    ? new Problem(413, `The body needs more than ${limit}. Send fewer records at once, or send NDJSON or CSV.`)
    : new Problem(429, `The requests in hand have reached ${limit}. Try again shortly.`);
}

/** Call this when the work has ended, which may be after the client has hung up. */
export function release(request: object): void {
  total -= reserved.get(request) ?? 0;
  reserved.delete(request);
}
