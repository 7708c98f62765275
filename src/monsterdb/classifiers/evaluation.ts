import { sum } from "./numbers.ts";

export type Evaluation = {
  /** From 0 to 100. */
  accuracy: number;
  /**
   * 1 is perfect, and 0 is no better than chance.
   * Cohen, "A coefficient of agreement for nominal scales", Educational and Psychological Measurement 20(1), 1960.
   */
  kappa: number;
  /** `counts[actual][predicted]`, both in the order of `classes`. */
  confusion: { classes: string[]; counts: number[][] };
  instances: number;
  numFolds: number;
};

export function evaluate(classes: string[], counts: number[][], numFolds: number): Evaluation {
  const instances = sum(counts.map(sum));
  const correct = sum(counts.map((predictions, actual) => predictions[actual]!));
  const predictedAs = (label: number) => sum(counts.map((predictions) => predictions[label]!));
  const byChance = sum(counts.map((predictions, actual) => sum(predictions) * predictedAs(actual))) / instances;
  return {
    accuracy: (100 * correct) / instances,
    kappa: (correct - byChance) / (instances - byChance),
    confusion: { classes, counts },
    instances,
    numFolds,
  };
}
