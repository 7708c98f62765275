/** A fault that the user can mend. `status` is the HTTP status that fits; the message names the cause and the place. */
export class Problem extends Error {
  override readonly name = "Problem";

  constructor(
    readonly status: number,
    detail: string,
    /** Further members of the problem document. */
    readonly extras: Record<string, unknown> = {},
  ) {
    super(detail);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
