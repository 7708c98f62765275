import type { MatchClassName } from "../../schema/types.ts";
import { matchAddress } from "./address.ts";
import { matchCompanyName } from "./company-name.ts";
import { matchCountry } from "./country.ts";
import { matchDate } from "./date.ts";
import { matchEmail } from "./email.ts";
import { matchGeo } from "./geo.ts";
import { matchIdentifier } from "./identifier.ts";
import { matchNumber } from "./number.ts";
import { matchPersonName } from "./person-name.ts";
import { matchPhone } from "./phone.ts";
import { matchPostcode } from "./postcode.ts";
import { matchString } from "./string.ts";
import { matchText } from "./text.ts";
import type { MatchClass } from "./types.ts";
import { matchUrl } from "./url.ts";

export const matchClasses: Record<MatchClassName, MatchClass> = {
  MatchString: matchString,
  MatchText: matchText,
  MatchPersonName: matchPersonName,
  MatchCompanyName: matchCompanyName,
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
