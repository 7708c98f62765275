import { phoneticCodes } from "../text/phonetic.ts";
import { cleanAddress } from "./address/clean.ts";
import { scoreAddresses } from "./address/compare.ts";
import { type Address, parseAddress } from "./address/parse.ts";
import { labelled } from "./value/kind.ts";
import { valueClass } from "./value/value-class.ts";

const PLACEHOLDER =
  /^(?:NO (?:FIXED |KNOWN )?(?:ADDRESS|ABODE)|ADDRESS UNKNOWN|UNKNOWN ADDRESS|HOMELESS|NFA|SAME(?: AS ABOVE)?|GENERAL DELIVERY|(?:(?:UNKNOWN|NONE|NULL|N A|0+|,)(?: |$))+)$/;

const sound = (word: string): string => phoneticCodes(word)[0] ?? word;

/** Every key holds a number, where the address has one: a street alone brings too many records together. */
function keys({ text, house, street, box, postcode }: Address): string[] {
  const found: string[] = [];
  const [first] = street.names;
  if (first) found.push(`${house} ${sound(first)}`);
  if (first && street.spelt !== first) found.push(`${house} ${sound(street.spelt)}`);
  if (box) found.push(`BOX ${box}`);
  if (postcode && (house || box)) found.push(`${house || box} ${postcode}`);
  return found.length > 0 ? found : [text];
}

export const matchAddress = valueClass<Address>({
  clean(text) {
    const address = cleanAddress(text);
    return PLACEHOLDER.test(address) ? undefined : address;
  },
  parse: parseAddress,
  score: scoreAddresses,
  keys,
  exactKeys: (text) => [text.replaceAll(" ,", "")],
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
