import { SingleBar } from "cli-progress";

/** A bar on standard error. It shows on a terminal only, so that logs stay clean. */
export class ProgressBar {
  #bar: SingleBar | undefined;

  constructor(private readonly stepWidth = 9) {}

  show(step: string, done: number, total: number): void {
    if (!process.stderr.isTTY) return;
    if (!this.#bar) {
      this.#bar = new SingleBar({
        format: "{step} {bar} {percentage}%",
        clearOnComplete: true,
        linewrap: true,
        barsize: 30,
        barCompleteChar: "█",
        barIncompleteChar: "░",
      });
      this.#bar.start(1, 0, { step });
    }
    this.#bar.update(total > 0 ? done / total : 0, { step: step.padEnd(this.stepWidth) });
  }

  clear(): void {
    this.#bar?.stop();
    this.#bar = undefined;
  }
}
