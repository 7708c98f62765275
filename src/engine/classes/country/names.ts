import { createRequire } from "node:module";
import { fold } from "../../text/fold.ts";
import { joinLetters, words } from "../../text/tokens.ts";

type Names = Record<string, string | string[]>;

const load = createRequire(import.meta.url);
const OTHER_SCRIPT = /(?![\p{Script=Latin}\p{Script=Common}])\p{L}/u;
const MOST_WORDS = 12;
const SMALL_WORDS = new Set(["THE", "OF", "AND"]);
/** Where two languages give one name to different countries, the earlier wins. The package's others follow these. */
const FIRST_LANGUAGES = ["en", "fr", "de", "es", "pt", "it", "nl"];
/** Words for a form of state, which do not tell countries apart unless the tables name them. */
const FORM_OF_STATE =
  /\b(?:REPUBLIC|FEDERAL|FEDERATIVE|KINGDOM|STATE|COMMONWEALTH|PRINCIPALITY|SULTANATE|GRAND DUCHY|ISLAMIC|ARAB|SOCIALIST|PLURINATIONAL|BOLIVARIAN)\b/g;

const codeByName = new Map<string, string>();
const englishNames = new Map<string, string>();
let unread: string[] | undefined;

/** A name in upper case, with U.S.A. as USA. */
export function spelling(name: string): string {
  // Other scripts stay as they are: in Latin letters, Egypt's Arabic name would be MSR, the code of Montserrat.
  if (OTHER_SCRIPT.test(name))
    return (
      name
        .normalize("NFD")
        .toUpperCase()
        .replace(/[\u0300-\u036f]/g, "")
        .normalize()
        .match(/[\p{L}\p{M}\d]+/gu) ?? []
    ).join(" ");
  return joinLetters(words(fold(name).replaceAll("&", " AND "))).join(" ");
}

/** The words that matter, in one order, so that "Korea, Republic of" is "Republic of Korea". */
function signature(text: string): string {
  if (!text.includes(" ")) return text;
  const telling = text.split(" ").filter((word) => word && !SMALL_WORDS.has(word));
  return telling
    .map((word) => (word === "ST" ? "SAINT" : word === "REP" ? "REPUBLIC" : word))
    .sort()
    .join(" ");
}

function add(name: string, code: string): void {
  const key = signature(spelling(name));
  if (key && !codeByName.has(key)) codeByName.set(key, code);
}

function readLanguage(language: string): void {
  const { countries }: { countries: Names } = load(`i18n-iso-countries/langs/${language}.json`);
  // The package has the formal names and the runtime (CLDR) the everyday ones.
  const everyday = new Intl.DisplayNames([language, "en"], { type: "region" });
  for (const [code, names] of Object.entries(countries)) {
    for (const name of [names, everyday.of(code) ?? code].flat()) add(name, code);
    if (language === "en") englishNames.set(code, spelling(everyday.of(code) ?? code));
  }
}

function start(): string[] {
  const codes: [string, string, string][] = load("i18n-iso-countries/codes.json");
  for (const [alpha2, alpha3, numeric] of codes) {
    for (const name of [alpha2, alpha3, numeric, String(+numeric)]) add(name, alpha2);
  }
  readLanguage("en");
  const all: string[] = load("i18n-iso-countries/supportedLocales.json");
  return [...new Set([...FIRST_LANGUAGES, ...all])].slice(1).reverse();
}

/** The ISO 3166 code for the `spelling` of a name or code. Languages are read as they are needed. */
export function countryNamed(text: string): string | undefined {
  unread ??= start();
  const key = signature(text);
  while (!codeByName.has(key) && unread.length > 0) readLanguage(unread.pop() ?? "en");
  return codeByName.get(key);
}

/** For a text that names one country twice, as "Germany (DE)" does. */
function countryNamedTwice(text: string): string | undefined {
  const parts = text.split(" ", MOST_WORDS);
  for (let cut = 1; cut < parts.length; cut += 1) {
    const code = countryNamed(parts.slice(0, cut).join(" "));
    if (code && code === countryNamed(parts.slice(cut).join(" "))) return code;
  }
  return undefined;
}

/** As `countryNamed`, but also for a formal name such as KINGDOM OF SPAIN. */
export const countryMeant = (text: string): string | undefined =>
  countryNamed(text) ?? countryNamed(text.replace(FORM_OF_STATE, "")) ?? countryNamedTwice(text);

export const englishName = (code: string): string => englishNames.get(code) ?? code;
