import { isHan } from "../text/fold.ts";
import { memoise } from "../text/memo.ts";
import { phoneticCodes } from "../text/phonetic.ts";
import { cleanAddress } from "./address/clean.ts";
import { scoreAddresses } from "./address/compare.ts";
import { type Address, parseAddress, withoutCommas } from "./address/parse.ts";
import { TITLES } from "./address/words.ts";
import { labelled } from "./value/kind.ts";
import { valueClass } from "./value/value-class.ts";

const PLACEHOLDER =
  /^(?:NO (?:FIXED |KNOWN )?(?:ADDRESS|ABODE)|ADDRESS UNKNOWN|UNKNOWN ADDRESS|HOMELESS|TRANSIENT|OHNE FESTEN WOHNSITZ|SANS DOMICILE FIXE|SIN (?:DIRECCION|DOMICILIO)|SEM ENDERECO|MUSTER STRASSE \d+|NFA|SAME(?: AS ABOVE)?|GENERAL DELIVERY|(?:(?:UNKNOWN|NONE|NULL|N A|0+|,)(?: |$))+)$/;

/** A short code fits many names (MILL, MALL, MULL), so it keeps the first vowel. */
const sound = memoise((word) => {
  const code = phoneticCodes(word)[0] ?? word;
  return code.length > 2 ? code : code + (/[AEIOU]/.exec(word)?.[0] ?? "");
});

/** Every key holds a number, where the address has one: a street alone brings too many records together. */
function keys({ bare, house, street, box, postcode, building }: Address): string[] {
  const found: string[] = [];
  const [first] = street.names;
  // The province and the city may be left off the front.
  if (first && isHan(street.name)) found.push(`${house} ${street.name.slice(-3)}`);
  else if (first) found.push(`${house} ${sound(TITLES.has(first) ? street.names.at(-1)! : first)}`);
  if (first && street.spelt !== first) found.push(`${house} ${sound(street.spelt)}`);
  if (!house && building.length > 0) found.push(` ${sound(building.join("") + street.spelt)}`);
  if (box) found.push(`BOX ${box}`);
  if (postcode && (house || box)) found.push(`${house || box} ${postcode}`);
  return found.length > 0 ? found : [bare];
}

export const matchAddress = valueClass<Address>({
  clean(text) {
    const address = cleanAddress(text);
    return PLACEHOLDER.test(address) ? undefined : address;
  },
  parse: parseAddress,
  score: scoreAddresses,
  keys,
  exactKeys: (text) => [withoutCommas(text)],
  describe: ({ building, house, suffix, street, unit, floor, box, postcode, place }) =>
    labelled({
      building: building.join(" "),
      "house number": house + suffix,
      street: street.names.join(" "),
      "street type": street.type,
      direction: street.direction,
      unit,
      floor,
      box,
      postcode,
      place: place.join(" "),
    }),
});

export default { compares: "a street address", role: "address", create: matchAddress } as const;
