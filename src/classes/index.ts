import { MATCH_CLASS_NAMES, type MatchClassName } from "../schema/types.ts";
import { matchString } from "./string.ts";
import type { MatchClass } from "./types.ts";

export const matchClasses = Object.fromEntries(
  MATCH_CLASS_NAMES.map((name): [MatchClassName, MatchClass] => [name, matchString]),
) as Record<MatchClassName, MatchClass>;
