import type { MatchClassName } from "../schema/types.ts";
import { matchAddress } from "./address.ts";
import { matchCountry } from "./country.ts";
import { matchDate } from "./date.ts";
import { matchEmail } from "./email.ts";
import { matchGeo } from "./geo.ts";
import { matchIdentifier } from "./identifier.ts";
import { matchNumber } from "./number.ts";
import { matchPhone } from "./phone.ts";
import { matchPostcode } from "./postcode.ts";
import { matchString } from "./string.ts";
import type { MatchClass } from "./types.ts";
import { matchUrl } from "./url.ts";

export const matchClasses: Record<MatchClassName, MatchClass> = {
  MatchString: matchString,
  MatchText: matchString,
  MatchPersonName: matchString,
  MatchCompanyName: matchString,
  MatchAddress: matchAddress,
  MatchCountry: matchCountry,
  MatchDate: matchDate,
  MatchEmail: matchEmail,
  MatchGeo: matchGeo,
  MatchIdentifier: matchIdentifier,
  MatchNumber: matchNumber,
  MatchPhone: matchPhone,
  MatchPostcode: matchPostcode,
  MatchUrl: matchUrl,
};
