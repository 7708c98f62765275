const lastInLine = new Map<string, Promise<unknown>>();

/** Runs the work once this thread's earlier work of the same name has ended. */
export async function inLine<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
  const turn = (lastInLine.get(name) ?? Promise.resolve()).then(work, work);
  lastInLine.set(name, turn);
  try {
    return await turn;
  } finally {
    if (lastInLine.get(name) === turn) lastInLine.delete(name);
  }
}
