import { classOf } from "./names-support.js";

describe.each(["String", "Text", "PersonName", "CompanyName"])("users' rules for %s", (kind) => {
  const withRules = (...rules) => classOf(kind, [rules]);
  const layered = (...layers) => classOf(kind, layers);
  const plain = classOf(kind);

  test("ER and TR make terms equal, also of several words, and leave keys alone", () => {
    expect(plain.score("blick", "snorf dax")).toBe(0);
    for (const rule of [
      ["ER", ["BLICK", "SNORF DAX"]],
      ["TR", ["BLICK", "SNORF DAX"], "Wugton"],
    ]) {
      const { score, meet } = withRules(rule);
      expect(score("marzen blick", "Marzen Snorf-Dax")).toBe(100);
      expect(meet("blick", "snorf dax")).toBe(false);
    }
  });

  test("ER does not chain", () => {
    const { score } = withRules(["ER", ["BLICK", "WUGTON"]], ["ER", ["BLICK", "FENDLE"]]);
    expect([score("blick", "wugton"), score("blick", "fendle"), score("wugton", "fendle")]).toEqual([100, 100, 0]);
  });

  test("a term of an ER still survives a slip", () => {
    expect(withRules(["ER", ["BLICK", "SNORFEL DAXTON"]]).score("snorfel daxton", "snorfel daxten")).toBeGreaterThan(
      80,
    );
  });

  test("IR and IK drop a term, but never the whole value", () => {
    const { score, meet } = withRules(["IR", ["BLICK", "FENDLE"]], ["IK", ["BLICK", "FENDLE"]]);
    expect([score("marzen blick", "marzen"), score("blick", "blick"), score("blick", "fendle")]).toEqual([100, 100, 0]);
    expect([meet("marzen blick", "quolt blick"), meet("blick", "blick"), meet("blick", "fendle")]).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("EK and TK make terms meet, also in an exact index, and leave scores alone", () => {
    for (const rule of [
      ["EK", ["BLICK", "SNORF DAX"]],
      ["TK", ["BLICK"], "Snorf Dax"],
    ]) {
      const { score, meet } = withRules(rule);
      expect([meet("blick", "snorf dax"), meet("blick", "snorf dax", { exact: true })]).toEqual([true, true]);
      expect(score("blick", "snorf dax")).toBe(0);
    }
  });

  test("NR is judged after ER and TR, and before IR", () => {
    const { conflict, score } = withRules(
      ["NR", ["BLICK", "FENDLE"]],
      ["ER", ["BLICK", "WUGTON"]],
      ["TR", ["GORP"], "FENDLE"],
      ["IR", ["BLICK", "FENDLE"]],
    );
    expect(conflict("marzen wugton", "marzen gorp")).toBe("BLICK is not FENDLE");
    expect(conflict("marzen wugton", "marzen blick")).toBeUndefined();
    expect(conflict("marzen blick fendle", "marzen fendle")).toBeUndefined();
    expect(score("marzen blick", "marzen")).toBe(100);
  });

  test("one side alone holding an NR item costs little", () => {
    const { score } = withRules(["NR", ["BLICK", "FENDLE"]]);
    expect(score("marzen quolt pravendish blick", "marzen quolt pravendish")).toBeGreaterThan(75);
  });

  test("the later of two translations wins", () => {
    const { score } = layered([["TR", ["BLICK"], "WUGTON"]], [["TR", ["BLICK"], "FENDLE"]]);
    expect([score("blick", "fendle"), score("blick", "wugton")]).toEqual([100, 0]);
  });

  test("a parent that holds its own item is not translated again", () => {
    expect(withRules(["TR", ["BLICK"], "BLICK WUGTON"]).score("blick", "blick wugton")).toBe(100);
  });

  test.each([[["ER", ["BLICK", "WUGTON", "GORP"]]], [["TR", ["BLICK", "WUGTON"], "GORP"]]])(
    "only a later layer's NR separates what %j made equal",
    (equal) => {
      const apart = ["NR", ["BLICK", "WUGTON"]];
      const later = layered([equal], [apart]);
      expect(later.conflict("marzen blick", "marzen wugton")).toBe("BLICK is not WUGTON");
      expect(later.score("marzen blick", "marzen gorp")).toBe(100);
      expect(layered([apart], [equal]).score("marzen blick", "marzen wugton")).toBe(100);
    },
  );

  test("gradientType says where a slip costs most", () => {
    const slips = (gradientType) =>
      ["pzavendish", "pravzndish", "pravendisk"].map((b) => classOf(kind, [], { gradientType }).score("pravendish", b));
    const worst = (scores) => scores.indexOf(Math.min(...scores));
    expect([1, 2, 3].map((gradient) => worst(slips(gradient)))).toEqual([0, 2, 1]);
  });
});

test("users' rules outrank the built-in ones, which can be turned off", () => {
  expect(classOf("PersonName", [[["NR", ["JACK", "JOHN"]]]]).score("Jack Quill", "John Quill")).toBe(0);
  expect(classOf("CompanyName", [[["ER", ["INC", "CORP"]]]]).score("Tarn Incorporated", "Tarn Corp")).toBe(100);
  expect(classOf("CompanyName", [[["TR", ["LTD"], "LIMITED"]]]).score("Tarn Ltd", "Tarn Limited")).toBe(100);
  expect(classOf("CompanyName", [], { builtin: false }).conflict("Tarn LLP", "Tarn LLC")).toBeUndefined();
});
