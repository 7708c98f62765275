/** The scores that each label of a pair allows. */
const BANDS = {
  equal: [100, 100],
  same: [90, 100],
  spelt: [85, 100],
  found: [70, 100],
  close: [70, 99.99],
  apart: [0, 69.99],
  other: [0, 50],
  married: [30, 45],
  relative: [10, 25],
  none: [0, 0],
};

/** What is wrong with how a class treats a labelled pair. Both values of a `missing` pair are stand-ins. */
function faultOf({ standard, score, meet }, band, a, b) {
  if (band === "missing") return standard(a) ?? standard(b);
  const scored = score(a, b);
  if (!(scored >= BANDS[band][0] && scored <= BANDS[band][1])) return `scored ${scored}`;
  if (scored !== score(b, a)) return "not symmetric";
  if (band === "found") return meet(a, b, { minWidth: 2 }) ? undefined : "no shared key of two words";
  return (scored >= 90 || band === "spelt") && !meet(a, b) ? "no shared key" : undefined;
}

/** A line for each pair that a class gets wrong. */
export const faultsOf = (values, pairs) =>
  pairs.flatMap(([, band, a, b]) => {
    const fault = faultOf(values, band, a, b);
    return fault === undefined ? [] : `${a} | ${b}: ${fault}, but is ${band}`;
  });
