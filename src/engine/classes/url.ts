import { createRequire } from "node:module";
import { unescape } from "node:querystring";
import { domainToUnicode } from "node:url";
import type * as Tldts from "tldts";
import { PLATFORMS, SITE_PAGE, SUBDOMAIN_HOSTS, TRACKING } from "./url/words.ts";
import { because, labelled, RUNS, type Why } from "./value/kind.ts";
import { withinSlips } from "./value/slips.ts";
import { valueClass } from "./value/value-class.ts";

interface UrlParts {
  text: string;
  host: string;
  /** What its owner registered: harlow.co.uk of shop.harlow.co.uk. */
  domain: string;
  /** The domain without its public suffix. */
  name: string;
  /** The path and the query. */
  page: string;
  isPlatform: boolean;
  /** Whether the host is an IP address. */
  isAddress: boolean;
}

const PARTS = /^(?:[a-z][a-z\d+]*(?::\/+|\/\/)|\/\/)?(?:[^/?#@]*@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?(?:#(.*))?/;
const PLACEHOLDER = /^(?:https?:?|www|about:blank|localhost|n\/a|(?:none|na|unknown|nowebsite)(?:\.com)?|)$/;

let tldts: typeof Tldts | undefined;

function clean(text: string): string | undefined {
  const bare = text.toLowerCase().replace(/^[<"' ]+|[>"',;. ]+$/g, "");
  const [, authority = "", path = "", query = "", fragment = ""] = PARTS.exec(bare) ?? [];
  const written = authority.replace(/^(?:www\d?|m|mobile)\.(?=.+\.)|\.?(?::80|:443)?$/g, "");
  const host = written.includes("xn--") ? domainToUnicode(written) || written : written;
  // A fragment is a place on a page, unless an application uses it as a path.
  const route = /^!?(\/.*)/.exec(fragment)?.[1] ?? "";
  const page = unescape(path + route)
    .toLowerCase()
    .replace(/\/+/g, "/")
    .replace(/\/(?:(?:index|default)\.(?:html?|php|aspx?|jsp))?$/, "");
  const parameters = query.split("&").filter((parameter) => parameter && !TRACKING.test(parameter));
  const standard = host + page + (parameters.length > 0 ? `?${parameters.sort().join("&")}` : "");
  return PLACEHOLDER.test(standard) ? undefined : standard;
}

function parse(text: string): UrlParts {
  tldts ??= createRequire(import.meta.url)("tldts") as typeof Tldts;
  const host = text.split(/[/?]/, 1)[0] ?? "";
  const found = tldts.parse(host, { allowPrivateDomains: true });
  const isOwnHost = !found.domain || SUBDOMAIN_HOSTS.has(found.domain);
  const domain = isOwnHost ? host : (found.domain ?? host);
  const name = isOwnHost ? host : (found.domainWithoutSuffix ?? host);
  return {
    text,
    host,
    domain,
    name,
    page: text.slice(host.length),
    isPlatform: PLATFORMS.has(name),
    isAddress: found.isIp === true,
  };
}

const isUnder = (page: string, parent: string): boolean =>
  page.startsWith(parent) && (page[parent.length] === "/" || page[parent.length] === "?");

function scoreOnPlatform(a: UrlParts, b: UrlParts, why: Why): number {
  if (a.page && a.page === b.page) return because(why, 92, "the same page under two of a platform's hosts");
  if (a.page && b.page && (isUnder(a.page, b.page) || isUnder(b.page, a.page))) {
    return because(why, 80, "one page lies under the other");
  }
  const isSlip = a.page.length > 8 && b.page.length > 8 && withinSlips(a.page, b.page, 1);
  return because(why, isSlip ? 60 : 0, "different pages on a platform that many share");
}

function scoreOnSite(a: UrlParts, b: UrlParts, why: Why): number {
  if (a.host !== b.host) {
    return because(why, a.host === a.domain || b.host === b.domain ? 78 : 65, "different hosts of one domain");
  }
  if (isUnder(a.page, b.page) || isUnder(b.page, a.page)) return because(why, 85, "one page lies under the other");
  if (SITE_PAGE.test(a.page) || SITE_PAGE.test(b.page)) return because(why, 78, "different pages of one site");
  // The site may be a platform that is not listed.
  return because(why, 60, "different pages of one host");
}

function score(a: UrlParts, b: UrlParts, why: Why): number {
  if (a.isPlatform && a.name === b.name) return scoreOnPlatform(a, b, why);
  if (a.domain === b.domain) return scoreOnSite(a, b, why);
  if (a.name === b.name) return because(why, 60, "the same name under different suffixes");
  if (a.name.length >= 6 && b.name.length >= 6 && !a.isAddress && !b.isAddress && withinSlips(a.domain, b.domain, 1)) {
    return because(why, a.page === b.page ? 72 : 40, "the domains are one slip apart");
  }
  return because(why, 0, "different sites");
}

export const matchUrl = valueClass<UrlParts>({
  clean,
  spacing: RUNS,
  parse,
  score,
  keys({ host, domain, name, page, isPlatform }) {
    if (isPlatform) return [page ? name + page : host];
    return host + page === domain ? [domain] : [host + page, domain];
  },
  describe: ({ host, domain, page, isPlatform }) =>
    labelled({ host, [isPlatform ? "platform" : "domain"]: domain, page }),
});

export default { compares: "a web address", role: "url", create: matchUrl } as const;
