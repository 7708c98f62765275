// Invented names, each as a list would hold it and as a customer's record might. A name is drawn as sounds, and each
// sound is written as `one way/another/…`, so that the spellings do not come from the product's own tables.
import { readFileSync } from "node:fs";

const WORDS = JSON.parse(readFileSync(new URL("../mapset/words/names.json", import.meta.url), "utf8"));
const GIVEN = [...WORDS.male, ...WORDS.female].join(" ").split(" ");
const ways = (list) => list.split(" ").map((sound) => sound.split("/"));

// Cyrillic, English, French, German.
const RUSSIAN = {
  consonants: ways(
    "б/b/b/b в/v/v/w г/g/g/g д/d/d/d ж/zh/j/sch з/z/z/s к/k/k/k л/l/l/l м/m/m/m н/n/n/n п/p/p/p р/r/r/r с/s/s/s т/t/t/t х/kh/kh/ch ц/ts/ts/z ч/ch/tch/tsch ш/sh/ch/sch щ/shch/chtch/schtsch",
  ),
  vowels: ways("а/a/a/a о/o/o/o е/e/e/e и/i/i/i у/u/ou/u ю/yu/iou/ju я/ya/ia/ja ы/y/y/y"),
  endings: ways("ов/ov/ov/ow ев/ev/ev/ew ин/in/ine/in ский/sky/ski/ski енко/enko/enko/enko ук/uk/ouk/uk"),
  given: ways(
    "Юрий/Yury/Iouri/Juri Сергей/Sergey/Sergueï/Sergej Михаил/Mikhail/Mikhaïl/Michail Виктор/Viktor/Victor/Wiktor Евгений/Yevgeny/Evgueni/Jewgeni Василий/Vasily/Vassili/Wassili Фёдор/Fyodor/Fiodor/Fjodor Яков/Yakov/Iakov/Jakow Руслан/Ruslan/Rouslan/Ruslan Анатолий/Anatoly/Anatoli/Anatoli Захар/Zakhar/Zakhar/Sachar Максим/Maksim/Maxime/Maxim",
  ),
};
// Arabic script, English, French.
const ARABIC = {
  consonants: ways(
    "ب/b/b ت/t/t ج/j/dj ح/h/h خ/kh/kh د/d/d ر/r/r ز/z/z س/s/s ش/sh/ch غ/gh/gh ف/f/f ق/q/k ك/k/k ل/l/l م/m/m ن/n/n",
  ),
  short: ways("/a/a /a/e /i/i /u/ou /u/o"),
  long: ways("ا/a/a ي/i/i ي/ee/i و/u/ou"),
  endings: ways("// ي/i/i ان/an/ane اوي/awi/aoui"),
};
// Pinyin, Wade–Giles.
const CHINESE = {
  surnames: ways(
    "Zhang/Chang Wang/Wang Li/Li Xu/Hsu Zhou/Chou Guo/Kuo Cai/Ts'ai Xie/Hsieh Deng/Teng Jiang/Chiang Liu/Liu",
  ),
  hard: ways("d/t t/t' g/k k/k' h/h l/l zh/ch ch/ch' z/ts c/ts' r/j s/s"),
  afterHard: ways("an/an ang/ang ong/ung ao/ao eng/eng u/u ou/ou uan/uan un/un"),
  soft: ways("j/ch q/ch' x/hs l/l"),
  afterSoft: ways("i/i ian/ien iang/iang iao/iao ie/ieh in/in ing/ing iu/iu"),
};
// Revised, customary.
const KOREAN = {
  surnames: ways("Gim/Kim I/Lee Bak/Park Choe/Choi Jeong/Chung Gang/Kang Jo/Cho Yun/Yoon Im/Lim Sin/Shin"),
  onsets: ways("g/k d/d m/m b/b s/s j/j ch/ch t/t h/h"),
  rests: ways("eong/ung yeong/yung u/oo un/oon in/in ae/ae eok/uk o/o ang/ang eon/un eung/eung an/an ui/ee"),
};
const PLAIN = { consonants: ways("b br c d f g gr h k l m n p r s st t v w"), vowels: ways("a e i o u ar en ol in") };
const TRADES = ways(
  "Trading/Trdg Shipping/Shipping Engineering/Eng Manufacturing/Mfg Logistics/Logistics Petroleum/Petroleum",
);
const FORMS = ways("Limited/Ltd LLC/L.L.C. GmbH/ S.A./SA Corporation/Corp");

export function kindsOfNames(seed) {
  let state = seed;
  const below = (count) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
  const pick = (list) => list[below(list.length)];
  const draw = (...lists) => lists.map(pick);
  const spell = (sounds, way) => sounds.map((sound) => sound[way]).join("");
  const word = ({ consonants: c, vowels: v } = PLAIN) => spell(draw(c, v, c, v, c), 0);
  const slip = (text, at = 1 + below(text.length - 2)) =>
    pick([
      text.slice(0, at) + text.slice(at + 1),
      text.slice(0, at) + text[at + 1] + text[at] + text.slice(at + 2),
      text.slice(0, at) + pick("aeiourstln") + text.slice(at + 1),
    ]);
  /** Two different ways, of `count`. */
  const twoWays = (count, first = below(count)) => [first, (first + 1 + below(count - 1)) % count];
  const person = ([listed, variant]) => ({ table: "Person", listed, variant });
  const eastAsian = (surname, first, second) =>
    person(twoWays(2).map((way) => `${surname[way]} ${spell(first, way)}${way ? "-" : ""}${spell(second, way)}`));

  const kinds = {
    "Latin: a slip, the order, a middle name"() {
      const [given, middle, surname] = [pick(GIVEN), pick(GIVEN), word()];
      const variants = [`${given} ${slip(surname)}`, `${surname}, ${given}`, `${given} ${middle[0]}. ${surname}`];
      return person([`${given} ${middle} ${surname}`, pick(variants)]);
    },
    "Cyrillic, English, French, German"() {
      const { consonants: c, vowels: v, endings } = RUSSIAN;
      const [given, surname] = [pick(RUSSIAN.given), draw(c, v, c, v, c, endings)];
      return person(twoWays(4).map((way) => `${given[way]} ${spell(surname, way)}`));
    },
    "Arabic script, English, French"() {
      const { consonants: c, short, long, endings } = ARABIC;
      const [given, family] = [draw(c, short, c, long, c), draw(c, short, c, c, long, c, endings)];
      return person(twoWays(3).map((way) => `${spell(given, way)} ${["ال", "al-", ""][way]}${spell(family, way)}`));
    },
    "pinyin, Wade–Giles"() {
      const { hard, afterHard, soft, afterSoft } = CHINESE;
      const syllable = () => (below(2) ? draw(hard, afterHard) : draw(soft, afterSoft));
      return eastAsian(pick(CHINESE.surnames), syllable(), syllable());
    },
    "Korean: Revised, customary": () =>
      eastAsian(pick(KOREAN.surnames), draw(KOREAN.onsets, KOREAN.rests), draw(KOREAN.onsets, KOREAN.rests)),
    "companies: a slip, abbreviations"() {
      const [brand, trade, form] = [word(), pick(TRADES), pick(FORMS)];
      const variant = `${below(2) ? slip(brand) : brand} ${pick(trade)} ${pick(form)}`;
      return { table: "Company", listed: `${brand} ${trade[0]} ${form[0]}`, variant };
    },
    "vessels: a prefix, a slip, joined"() {
      const [first, second] = [word(), pick(["Star", "Pearl", "Spirit", "Glory", "Express"])];
      const variant = pick([`${slip(first)} ${second}`, first + second, `MV ${first} ${second}`]);
      return { table: "Vessel", listed: `M/V ${first} ${second}`, variant };
    },
  };
  return { kinds, below };
}
