// The built-in match classes, a line each. Everything that lists or checks classes reads them from here.
export { default as MatchAddress } from "./address.ts";
export { default as MatchCompanyName } from "./company-name.ts";
export { default as MatchCountry } from "./country.ts";
export { default as MatchDate } from "./date.ts";
export { default as MatchEmail } from "./email.ts";
export { default as MatchGeo } from "./geo.ts";
export { default as MatchIdentifier } from "./identifier.ts";
export { default as MatchNumber } from "./number.ts";
export { default as MatchPersonName } from "./person-name.ts";
export { default as MatchPhone } from "./phone.ts";
export { default as MatchPostcode } from "./postcode.ts";
export { default as MatchString } from "./string.ts";
export { default as MatchText } from "./text.ts";
export { default as MatchUrl } from "./url.ts";
