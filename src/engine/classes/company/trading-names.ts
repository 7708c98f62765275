// "A Ltd trading as X" is known by both names.

import type { Alternatives } from "../alternatives.ts";

const MARKER =
  /(?!^)[ ,(](?:d[./ ]?b[./ ]?a|[tco]\/a|t\/as|[af][./]?k[./]a|fka|v\/|(?:trading|doing business|operating|also known|formerly known) as)[.:]?\s+(?=\S)/i;
/** Orin Trading AS Oslo is Norwegian. */
const TRADING_COMPANY = /Trading AS\b/;

const LEGAL_NAME_ALONE = 0.97;
const TRADING_NAME_ALONE = 0.92;
/** Franchisees share a trading name. */
const TWO_OWNERS = 0.65;

export const TRADING_NAMES: Alternatives = {
  split: (raw) => (MARKER.test(raw) && !TRADING_COMPANY.test(raw) ? raw.split(MARKER) : undefined),
  separator: " | ",
  share(a, b) {
    if (a !== undefined && b !== undefined) return a === 0 && b === 0 ? 1 : TWO_OWNERS;
    return (a ?? b) === 0 ? LEGAL_NAME_ALONE : TRADING_NAME_ALONE;
  },
};
