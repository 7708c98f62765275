import { z } from "zod";
import { Problem } from "../../problem.ts";
import type { Dataset, Header, Instance } from "./data.ts";
import type { Random } from "./numbers.ts";

export interface Training {
  data: Dataset;
  rows: number[];
  random: Random;
  /** Counts work that is about to be done, and throws past the limit. */
  spend: (steps: number) => void;
}

/** Gives each class's probability. */
export type Classify = (instance: Instance) => number[];

/** One form of fitted parameters, which are plain JSON. */
export interface Family<Parameters> {
  /** Admits only what `compile` can run on this header. */
  shape(header: Header): z.ZodType<Parameters>;
  compile(parameters: Parameters, header: Header): Classify;
  draw?(parameters: Parameters, header: Header): string;
}

export interface Algorithm<Options extends z.ZodObject = z.ZodObject, Parameters = unknown> {
  name: string;
  description: string;
  /** Each has a default and a description. */
  options: Options;
  family: Family<Parameters>;
  fit(training: Training, options: z.output<Options>): Parameters;
}

export const defineAlgorithm = <Options extends z.ZodObject, Parameters>(
  algorithm: Algorithm<Options, Parameters>,
): Algorithm<Options, Parameters> => algorithm;

export const countShape = z.number().min(0).max(1e12);

export const listOf = <Item>(item: z.ZodType<Item>, length: number) => z.array(item).length(length);

/** A list with a shape of its own for each place. */
export const listBy = <Item>(items: z.ZodType<Item>[]): z.ZodType<Item[]> =>
  z.tuple(items as [z.ZodType<Item>, ...z.ZodType<Item>[]]);

/** For a check across fields, which may then rely on each field's own checks. */
export const lastCheck = (error: string) => ({
  error,
  when: ({ issues }: z.core.ParsePayload) => issues.length === 0,
});

export function parse<Value>(shape: z.ZodType<Value>, value: unknown, what: string): Value {
  const result = shape.safeParse(value);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  throw new Problem(422, [what, path.join("."), message].filter(Boolean).join(": "));
}
