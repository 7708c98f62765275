function sameFrom(a: string, i: number, b: string, j: number): boolean {
  if (a.length - i !== b.length - j) return false;
  for (; i < a.length; i += 1, j += 1) if (a.charCodeAt(i) !== b.charCodeAt(j)) return false;
  return true;
}

function within(a: string, i: number, b: string, j: number, slips: number): boolean {
  if (slips === 0) return sameFrom(a, i, b, j);
  if (Math.abs(a.length - i - (b.length - j)) > slips) return false;
  while (i < a.length && j < b.length && a.charCodeAt(i) === b.charCodeAt(j)) {
    i += 1;
    j += 1;
  }
  if (i === a.length || j === b.length) return true;
  const swapped = a.charCodeAt(i) === b.charCodeAt(j + 1) && a.charCodeAt(i + 1) === b.charCodeAt(j);
  return (
    within(a, i + 1, b, j + 1, slips - 1) ||
    within(a, i + 1, b, j, slips - 1) ||
    within(a, i, b, j + 1, slips - 1) ||
    (swapped && within(a, i + 2, b, j + 2, slips - 1))
  );
}

/**
 * Whether at most `slips` wrong, missing, extra or swapped characters turn one text into the other.
 * For one or two slips this beats a full edit distance: unlike texts fail within a few characters.
 */
export const withinSlips = (a: string, b: string, slips: 1 | 2): boolean => within(a, 0, b, 0, slips);
