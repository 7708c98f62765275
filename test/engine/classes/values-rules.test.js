import { valuesOf } from "./values-support.js";

/** For each class, two unlike values, and the term in each that a rule names. */
const UNLIKE = [
  ["Address", "14 Larch Street", "14 Kingsway Street", "Larch", "Kingsway"],
  ["Postcode", "SW1A 2AB", "LS9 7TQ", "SW1A 2AB", "ls97tq"],
  ["Country", "Costa Rica", "Panama", "Costa Rica", "PANAMA"],
  ["Phone", "415-621-0179", "(212) 644-9258", "415 621 0179", "2126449258"],
  ["Email", "info@orin.example", "info@tavo.test", "ORIN.EXAMPLE", "TAVO.TEST"],
  ["Url", "orin.example/shop", "https://tavo.example/shop", "ORIN.EXAMPLE", "WWW.TAVO.EXAMPLE"],
  ["Date", "17 Feb 1984", "1979-10-23", "1984-02-17", "23.10.1979"],
  ["Number", "12", "9,000", "12.0", "9000"],
  ["Identifier", "KQ-48213907", "BM75560142", "KQ48213907", "BM 7556 0142"],
  ["Geo", "51.5007,-0.1246", "48.8584 2.2945", "51.5007, -0.1246", "48.8584,2.2945"],
];

describe.each(UNLIKE)("dynamic rules for %s", (kind, a, b, termA, termB) => {
  function outcome(...rules) {
    const { score, meet, meetExactly, conflict } = valuesOf(kind, { rules });
    return { score: score(a, b), meet: meet(a, b), exactly: meetExactly(a, b), conflict: Boolean(conflict(a, b)) };
  }
  const apart = { score: 0, meet: false, exactly: false, conflict: false };

  test("ER and TR touch only scores", () => {
    expect(outcome()).toEqual(apart);
    expect(outcome(["ER", [termA, termB]])).toEqual({ ...apart, score: 100 });
    expect(outcome(["TR", [termA], termB])).toEqual({ ...apart, score: 100 });
  });

  test("EK and TK touch only keys", () => {
    expect(outcome(["EK", [termA, termB]])).toEqual({ ...apart, meet: true, exactly: true });
    expect(outcome(["TK", [termA], termB])).toEqual({ ...apart, meet: true, exactly: true });
  });

  test("NR names a conflict", () => {
    expect(outcome(["NR", [termA, termB]])).toEqual({ ...apart, conflict: true });
  });

  test("IR and IK never empty a value", () => {
    const { score, meet } = valuesOf(kind, { rules: ["IR", "IK"].map((type) => [type, [a, b]]) });
    expect([score(a, a), score(a, b), meet(a, b)]).toEqual([100, 0, false]);
  });
});

test.each([
  ["Address", "14 Larch Street Rear", "14 Larch Street", "REAR"],
  ["Postcode", "NSW 2145", "2145", "NSW"],
  ["Country", "Mainland Portugal", "Portugal", "MAINLAND"],
  ["Phone", "+44 20 7946 0321", "2079460321", "+44"],
  ["Email", "ida@mail.orin.example", "ida@orin.example", "MAIL."],
  ["Url", "orin.example/en/shop", "orin.example/shop", "/EN"],
  ["Number", "12 pcs", "12", "PCS"],
  ["Identifier", "CUSTOMER-77A", "77A", "CUSTOMER"],
])("IR and IK drop a term of a %s", (kind, a, b, term) => {
  expect(valuesOf(kind).score(a, b)).toBeLessThan(100);
  expect(valuesOf(kind, { rules: [["IR", [term]]] }).score(a, b)).toBe(100);
  expect(valuesOf(kind, { rules: [["IK", [term]]] }).meetExactly(a, b)).toBe(true);
});

test("a rule for a country's code leaves longer names alone", () => {
  const { score } = valuesOf("Country", { rules: [["TR", ["AND", "020"], "Andorra"]] });
  expect(score("Trinidad and Tobago", "TT")).toBe(100);
});

test("a user's NR separates what the built-in rules made one country", () => {
  const { conflict, score } = valuesOf("Country", { rules: [["NR", ["ENGLAND", "SCOTLAND"]]] });
  expect(conflict("England", "Scotland")).toBe("ENGLAND is not SCOTLAND");
  expect(score("England", "United Kingdom")).toBe(100);
});

test("gradientType prices a slip by its place", () => {
  const slips = (gradientType) => {
    const { score } = valuesOf("Identifier", { gradientType });
    return Math.sign(score("48213907", "98213907") - score("48213907", "48213107"));
  };
  expect([0, 1, 2].map(slips)).toEqual([0, -1, 1]);
});

describe("notation", () => {
  test.each([
    ["Date", "03/04/1984", { dateOrder: "dmy" }, "1984-04-03"],
    ["Date", "03/04/1984", { dateOrder: "mdy" }, "1984-03-04"],
    ["Date", "3 4 1984", {}, "1984-03-04 or 1984-04-03"],
    ["Date", "02/17/1984", { dateOrder: "dmy" }, "1984-02-17"],
    ["Date", "1984-03-04", { dateOrder: "dmy" }, "1984-03-04"],
    ["Date", "81/02/1984", { dateOrder: "dmy" }, "1984-02-81"],
    ["Date", "3/4/84", { dateOrder: "mdy" }, "XX84-03-04"],
    ["Number", "1.250", { decimal: "," }, "1250"],
    ["Number", "1,250", { decimal: "," }, "1.25"],
    ["Number", "1.250", {}, "1.25"],
    ["Number", "1.5", { decimal: "," }, "1.5"],
  ])("%s %s with %j is %s", (kind, raw, notation, expected) => {
    expect(valuesOf(kind, { notation }).standard(raw)).toBe(expected);
  });

  test.each([
    ["Date", "03/04/1984", {}, "dateOrder"],
    ["Date", "03/04/1984", { dateOrder: "mdy" }, undefined],
    ["Date", "04/04/1984", {}, undefined],
    ["Date", "17/04/1984", {}, undefined],
    ["Date", "soon or later", {}, undefined],
    ["Number", "$1,250", {}, "decimal"],
    ["Number", "1.250", { decimal: "." }, undefined],
    ["Number", "0.250", {}, undefined],
    ["Number", "1,250.500", {}, undefined],
  ])("%s %s with %j leaves %s unsettled", (kind, raw, notation, setting) => {
    expect(valuesOf(kind).matcher.unsettled(raw, notation)).toBe(setting);
  });

  test("an exact index finds an ambiguous date by either reading", () => {
    const { meetExactly } = valuesOf("Date");
    const others = ["1984-03-04", "1984-04-03", "1984-04-04"];
    expect(others.map((other) => meetExactly("3/4/84", other))).toEqual([true, true, false]);
  });
});

test.each([
  ["Address", "14 Larch Street", "14 Mill Street"],
  ["Address", "14 Larch Street, Leeds", "96 Larch Street, Leeds"],
  ["Email", "ida@example.org", "omar@example.org"],
  ["Url", "facebook.com/orin", "facebook.com/tavo"],
  ["Date", "1984-02-17", "1984-09-30"],
  ["Phone", "415-621-0179", "415-621-8842"],
  ["Identifier", "KQ48213907", "KQ75560142"],
])("what many a %s has in common makes no key: %s, %s", (kind, a, b) => {
  expect(valuesOf(kind).meet(a, b)).toBe(false);
});
