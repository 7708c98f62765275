// mingo's operators on numbers and text, as plain functions of their evaluated argument. Its paths, comparisons and
// patterns are not used: they refuse `__proto__`, take a list for its items, and backtrack.
import { Context, evalExpr } from "mingo/core";
import * as arithmetic from "mingo/operators/expression/arithmetic";
import * as bitwise from "mingo/operators/expression/bitwise";
import * as text from "mingo/operators/expression/string";
import * as trigonometry from "mingo/operators/expression/trignometry";
import type { Options } from "mingo/types";
import { messageOf } from "../../problem.ts";
import { invalid } from "../mistakes.ts";
import { isDocument, isList, isNumeric, shown, toDouble } from "./values.ts";

type Operator = (document: object, argument: unknown, options: Options) => unknown;

// Handed plain options, mingo copies its whole context at each call. An operator is handed the prepared ones.
const expression = { $literal: (...given: unknown[]) => given[1], $options: (...given: unknown[]) => given[2] };
const plainOptions = { context: Context.init({ expression }), scriptEnabled: false } as Options;
const options = evalExpr({}, { $options: null }, plainOptions) as Options;

const literal = (value: unknown) => ({ $literal: isNumeric(value) ? toDouble(value) : value });

function quoted(argument: unknown): unknown {
  if (isList(argument)) return argument.map(literal);
  if (!isDocument(argument)) return literal(argument);
  return Object.fromEntries(Object.entries(argument).map(([key, value]) => [key, literal(value)]));
}

const TAKE_A_LIST = /^\$(round|trunc|bit(And|Or|Xor))$/;

function asFunction(name: string, operator: Operator) {
  return (argument: unknown): unknown => {
    // MongoDB takes a single argument with or without brackets.
    const single = isList(argument) && argument.length === 1 ? argument[0] : argument;
    try {
      return operator({}, quoted(TAKE_A_LIST.test(name) ? [single].flat() : single), options);
    } catch (error) {
      throw invalid(`${name} cannot take ${shown(argument)}: ${messageOf(error)}`);
    }
  };
}

export const MINGO_FUNCTIONS = Object.fromEntries(
  Object.entries({ ...arithmetic, ...bitwise, ...text, ...trigonometry })
    .filter(([name]) => name.startsWith("$") && !name.startsWith("$regex"))
    .map(([name, operator]) => [name, asFunction(name, operator as Operator)]),
);
