// Synthetic people with known duplicates: node people.mjs N DIR [SEED] [skew]
// With `skew`, a fifth of the rows have one surname, and one person has a hundredth of them (10,000 at most).
// Writes DIR/records.csv and DIR/truth.csv. Each row is a pure function of the seed and its
// (household, member, copy), so only the shuffled order is held in memory: 4 bytes a row.
import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const [count, dir, seedText = "1", shape] = process.argv.slice(2);
const N = Number(count),
  SEED = Number(seedText),
  SKEWED = shape === "skew";
const GIANT_ROWS = SKEWED ? Math.min(10000, Math.floor(N / 100)) : 0;
if (!Number.isInteger(N) || N < 1 || N > 1e8 || !dir || !Number.isInteger(SEED)) {
  console.error("usage: node people.mjs N DIR [SEED] [skew]   (whole numbers, N from 1 to 100000000)");
  process.exit(2);
}

// Counter-based random numbers: seek() jumps to the stream that belongs to one thing.
const ORDER = 1,
  WORDS = 2,
  PLACE = 3,
  HOUSEHOLD = 4,
  PERSON = 5,
  COPY = 6;
const stir = (x, k) => Math.imul(x ^ (x >>> 16), k);
const mix = (x) => stir(stir(stir(x, 0x85ebca6b), 0xc2b2ae35), 1) >>> 0;
let stream = 0,
  step = 0;
const seek = (kind, key) => {
  stream = mix(mix(mix(SEED) + kind) + key);
  step = 0;
};
const random = () => mix(stream ^ mix(++step)) / 2 ** 32;
const int = (n) => Math.floor(random() * n);
const chance = (p) => random() < p;
const pick = (list) => list[int(list.length)];
// Zipf-like: rank r is drawn in proportion to 1 / (r + flat).
const zipf = (list, flat) => list[Math.floor(flat * ((list.length / flat + 1) ** random() - 1))];

// Vocabularies: common words first, then a tail of composed ones that grows with sqrt(N).
const words = (text) => text.trim().split(/\s+/);
const ONSETS = words("b br c ch cl d dr f g gr h j k l m n p r s sh st t th v w z");
const VOWELS = words("a a e e i o o u ai ea ou"),
  CODAS = ["", "", "", ...words("l m n r s")];
const syllable = () => pick(ONSETS) + pick(VOWELS) + pick(CODAS);
function vocabulary(sizeAtMillion, common, endings) {
  const all = new Set(words(common)),
    ends = words(endings);
  while (all.size < sizeAtMillion * Math.sqrt(N / 1e6))
    all.add(syllable() + (chance(0.4) ? syllable() : "") + pick(ends));
  return [...all];
}
seek(WORDS, 0);
const FIRST = vocabulary(
  5000,
  `james mary david sarah john elizabeth michael emma robert susan william margaret thomas
  laura daniel jennifer mohammed anna richard katherine peter maria andrew rebecca joseph helen christopher priya paul
  olivia stephen fatima wei patricia george sophie anthony julia carlos grace`,
  "na ra la ne lie ric ko n sha dan",
);
const SURNAMES = vocabulary(
  100000,
  `smith jones taylor brown williams wilson johnson davies patel robinson wright
  thompson evans walker white roberts green hall khan wood jackson clarke lewis hughes singh edwards turner martin
  cooper hill ward morris chen garcia nguyen murphy kelly ali nowak okafor`,
  "son ton ley man ford ski ez ini berg well er ov",
);
const STREETS = vocabulary(
  15000,
  `high station church park victoria mill main manor school queens kings green north
  south grange york bridge market oak chapel orchard meadow castle albert willow`,
  "field wood dale hill brook gate side view",
);
const CITIES = vocabulary(
  1000,
  `london birmingham manchester leeds glasgow liverpool bristol sheffield edinburgh
  cardiff leicester nottingham belfast newcastle southampton`,
  "ton ham bury chester mouth wick by ford",
);
const NICKNAMES = new Map(
  words(`james:jim david:dave john:jack elizabeth:liz michael:mike robert:bob susan:sue
  william:bill margaret:peggy thomas:tom daniel:dan jennifer:jenny richard:rick katherine:kate andrew:andy
  rebecca:becky joseph:joe christopher:chris stephen:steve patricia:pat anthony:tony`).map((pair) => pair.split(":")),
);
const STREET_TYPES = words("road:rd street:st avenue:ave lane:ln close:cl drive:dr court:ct").map((pair) =>
  pair.split(":"),
);
const DOMAINS = words("mail post inbox webmail letterbox fastnet homenet telco uni works").map(
  (name) => `${name}.example`,
);
const LETTERS = "abcdefghijklmnopqrstuvwxyz",
  DIGITS = "0123456789",
  DAY = 86400000;

// A postcode fixes the street and city, and is shared by about four households.
function home() {
  const number = 1 + int(120);
  seek(PLACE, int(Math.max(50, N / 15)));
  const city = zipf(CITIES, 2),
    street = zipf(STREETS, 10),
    type = zipf(STREET_TYPES, 1);
  const postcode = `${city.slice(0, 2)}${1 + int(40)} ${int(10)}${pick(LETTERS)}${pick(LETTERS)}`.toUpperCase();
  return { line: `${number} ${street}`, type, city, postcode };
}
function mailbox(first, last, dob) {
  const user = chance(0.1)
    ? syllable() + syllable()
    : pick([`${first}.${last}`, first + last, first[0] + last, `${first}_${last[0]}`]);
  return `${user}${pick(["", "", dob.slice(2, 4), int(1000)])}@${zipf(DOMAINS, 1)}`;
}
// One substitution, transposition, deletion or insertion.
function typo(text, alphabet = LETTERS) {
  const at = int(text.length - 1),
    head = text.slice(0, at),
    tail = text.slice(at),
    key = pick(alphabet);
  return head + pick([key + tail.slice(1), tail[1] + tail[0] + tail.slice(2), tail.slice(1), key + tail]);
}
const title = (text) => text.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

// A slot is household * 64 + member * 8 + copy. Copy 0 has gaps but no errors.
// The giant entity's copies take the slots below GIANT_SLOTS, and are all of person 0.
const GIANT_SLOTS = Math.ceil(GIANT_ROWS / 64) * 64;
const personOf = (slot) => (slot < GIANT_SLOTS ? 0 : slot >>> 3);
function record(slot) {
  seek(HOUSEHOLD, personOf(slot) >>> 3);
  const family = SKEWED && chance(0.22) ? SURNAMES[0] : zipf(SURNAMES, 12);
  let place = home();
  seek(PERSON, personOf(slot));
  let first = zipf(FIRST, 8),
    last = chance(0.9) ? family : zipf(SURNAMES, 12);
  let dob = new Date(Date.UTC(1935, 0, 1) + int(75 * 365) * DAY).toISOString().slice(0, 10);
  let email = mailbox(first, last, dob);
  seek(COPY, slot);
  const error = (p) => (slot & 7) > 0 && chance(p);
  if (error(0.15)) email = mailbox(first, last, dob);
  if (error(0.03)) email = typo(email);
  if (error(0.25)) first = NICKNAMES.get(first) ?? first;
  if (error(0.15)) first = typo(first);
  if (error(0.15)) last = typo(last);
  if (error(0.03)) [first, last] = [last, first];
  if (error(0.08) && dob.slice(8) <= "12") dob = `${dob.slice(0, 4)}-${dob.slice(8)}-${dob.slice(5, 7)}`;
  if (error(0.06)) {
    const at = pick([2, 3, 6, 9]);
    dob = dob.slice(0, at) + pick(DIGITS) + dob.slice(at + 1);
  }
  if (error(0.12)) {
    place = home();
    seek(COPY + 1, slot);
  } // moved house
  let address = `${place.line} ${place.type[error(0.3) ? 1 : 0]}`,
    { city, postcode } = place;
  if (error(0.1)) address = typo(address);
  if (error(0.05)) city = typo(city);
  if (error(0.05)) postcode = typo(postcode, LETTERS + DIGITS).toUpperCase();
  const keep = (value, missing) => (chance(missing) ? "" : value.trim());
  return [
    keep(title(first), 0.02),
    keep(title(last), 0.02),
    keep(dob, 0.07),
    keep(title(address), 0.05),
    keep(title(city), 0.04),
    keep(postcode, 0.07),
    keep(email, 0.4),
  ].join(",");
}

// Lay out households of 1-5 people, half of them with 2-6 records, shuffling on the way in.
const order = new Uint32Array(N);
seek(ORDER, 0);
let laid = 0;
function lay(slot) {
  const at = int(laid + 1);
  order[laid++] = order[at];
  order[at] = slot;
}
for (let slot = 0; slot < GIANT_ROWS; slot++) lay(slot);
for (let household = GIANT_SLOTS / 64; laid < N; household++) {
  for (let member = pick([1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5]); member-- > 0;) {
    for (
      let copy = 0, copies = chance(0.5) ? 1 : pick([2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6]);
      copy < copies && laid < N;
      copy++
    ) {
      lay(household * 64 + member * 8 + copy);
    }
  }
}

// Ids are row numbers after the shuffle, so they say nothing about the entity.
function writeCsv(name, header, row) {
  const file = openSync(join(dir, name), "w");
  let text = `${header}\n`;
  order.forEach((slot, i) => {
    text += `r${i + 1},${row(slot)}\n`;
    if (text.length > 65536 || i === N - 1) {
      writeFileSync(file, text);
      text = "";
    }
  });
  closeSync(file);
}
mkdirSync(dir, { recursive: true });
writeCsv("records.csv", "id,first_name,surname,dob,address,city,postcode,email", record);
writeCsv("truth.csv", "id,entity", (slot) => `e${personOf(slot)}`);
