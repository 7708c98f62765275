const LOOKS_A_TRIAL = 4096;
const LEAST_HITS = LOOKS_A_TRIAL / 3;
const CALLS_A_REST = 8 * LOOKS_A_TRIAL;

/** A memo that mostly misses only adds a wait for memory to each call. This rests it, and tries it again later. */
export class Tally {
  #looks = 0;
  #hits = 0;
  #resting = 0;

  /** Whether this call should look into the memo. */
  shouldLook(): boolean {
    if (this.#resting > 0) {
      this.#resting--;
      return false;
    }
    if (++this.#looks < LOOKS_A_TRIAL) return true;
    if (this.#hits < LEAST_HITS) this.#resting = CALLS_A_REST;
    this.#looks = this.#hits = 0;
    return true;
  }

  hit(): void {
    this.#hits++;
  }
}
