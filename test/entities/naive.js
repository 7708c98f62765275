// Grouping as the docs state it, record by record and with no shortcut.

const across = (left, right) => left.flatMap((r) => right.map((s) => [r, s]));
const inOrder = (x, y) => x[0] - y[0] || x[1] - y[1];
const rising = (numbers) => [...new Set(numbers)].sort((a, b) => a - b);

class Groups {
  constructor(groupOf) {
    this.groupOf = [...groupOf];
  }

  members = (record) => [...this.groupOf.keys()].filter((other) => this.together([other, record]));
  together = ([r, s]) => this.groupOf[r] === this.groupOf[s];
  pairsAcross = ([r, s]) => across(this.members(r), this.members(s));

  join([r, s]) {
    const all = [...this.members(r), ...this.members(s)];
    for (const record of all) this.groupOf[record] = Math.min(...all);
  }
}

export function naiveGrouping(engine, { profileOf, profile, links, decisions, entityScore }) {
  const { cohesion = 0, ambiguityMargin, Tables } = engine.schema;
  const records = [...profileOf.keys()];
  const isPair = (a, b, r, s) => (a === r && b === s) || (a === s && b === r);
  const linkOf = (r, s) => links.a.findIndex((a, at) => isPair(a, links.b[at], profileOf[r], profileOf[s]));
  const scoreOf = (r, s) => links.score[linkOf(r, s)];
  const values = (pair) => pair.map((record) => profile(profileOf[record]));
  const different = (pair) => decisions.some(({ a, b, verdict }) => verdict === "different" && isPair(a, b, ...pair));
  function clash(pair) {
    const [[one, other], { unique }] = [values(pair), Tables[0]];
    return one.system === other.system && (Array.isArray(unique) ? unique.includes(one.system) : unique);
  }
  const conflict = (pair) => clash(pair) || (linkOf(...pair) < 0 && engine.conflict(...values(pair)) !== undefined);
  const same = decisions
    .filter(({ verdict }) => verdict === "same")
    .map(({ a, b }) => rising([a, b]))
    .sort(inOrder);
  const linked = across(records, records)
    .filter(([r, s]) => r < s && linkOf(r, s) >= 0)
    .sort((x, y) => scoreOf(...y) - scoreOf(...x) || inOrder(x, y));

  function contestOf(r) {
    const partners = records
      .filter((s) => profileOf[s] !== profileOf[r] && linkOf(r, s) >= 0 && !clash([r, s]))
      .sort((s, t) => scoreOf(r, t) - scoreOf(r, s));
    const torn = across(partners, partners).filter(([s, t]) => {
      const lead = scoreOf(r, s) - scoreOf(r, t);
      return s !== t && lead >= 0 && lead <= ambiguityMargin && conflict([s, t]);
    });
    if (torn.length === 0) return [];
    const [[best]] = torn;
    const rivals = torn.filter(([s]) => s === best).flat();
    return [
      [
        r,
        {
          rivals: partners.filter((s) => rivals.some((t) => profileOf[t] === profileOf[s])),
          better: partners.slice(0, partners.indexOf(best)),
        },
      ],
    ];
  }
  const aside = new Map(records.flatMap(contestOf));
  const rivalsOf = (r) => rising(aside.get(r)?.rivals ?? []).join();
  for (const r of records.flatMap(() => records)) {
    if (aside.get(r)?.better.some((s) => rivalsOf(s) !== rivalsOf(r))) aside.delete(r);
  }

  const byLinks = new Groups(records);
  const untried = new Set(linked);
  function tryLinks(isReady) {
    for (const pair of [...untried].filter(isReady)) {
      untried.delete(pair);
      if (byLinks.together(pair) || byLinks.pairsAcross(pair).some((each) => different(each) || conflict(each)))
        continue;
      const scores = across(...pair.map((record) => byLinks.members(record).slice(0, 10)))
        .map(([x, y]) => scoreOf(x, y) ?? entityScore(profileOf[x], profileOf[y]))
        .filter((score) => score !== undefined);
      if (scores.reduce((sum, score) => sum + score, 0) >= cohesion * scores.length) byLinks.join(pair);
    }
  }
  const isFree = (pair) => !pair.some((record) => aside.has(record));
  tryLinks(isFree);
  const groupOfTwins = (record) => byLinks.groupOf[profileOf.indexOf(profileOf[record])];
  const choices = records.map((r) => rising(aside.get(r)?.rivals.map(groupOfTwins) ?? []).join());
  tryLinks(([r, s]) => choices[r] === choices[s]);

  let united;
  for (let settled = records; settled.length > 0; tryLinks(isFree)) {
    united = new Groups(byLinks.groupOf);
    for (const pair of same) united.join(pair);
    settled = records.filter((r) => aside.get(r)?.rivals.every((s, _, [first]) => united.together([s, first])));
    for (const r of settled) aside.delete(r);
  }

  // Where no two records called different are united, this gives `united` again.
  const entities = new Groups(records);
  for (const pair of [...same, ...linked.filter(byLinks.together)]) {
    if (!entities.together(pair) && !entities.pairsAcross(pair).some(different)) entities.join(pair);
  }
  return {
    groupOf: entities.groupOf,
    held: rising(linked.filter((pair) => !entities.together(pair)).map((pair) => linkOf(...pair))),
    rivals: new Map([...aside].map(([r, { rivals }]) => [profileOf[r], [...new Set(rivals.map((s) => profileOf[s]))]])),
  };
}
