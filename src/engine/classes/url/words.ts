import { wordSet } from "../value/word-set.ts";

/** Sites on which the path, not the domain, says whose page it is. Each is named without its public suffix. */
export const PLATFORMS = wordSet(`
  amazon amzn apple behance bit bitbucket crunchbase doi dribbble dropbox ebay etsy facebook fb flickr github gitlab goo
  google imdb instagram linkedin linktr medium npmjs orcid patreon pinterest reddit soundcloud spotify t threads tiktok
  tinyurl tripadvisor twitch twitter vimeo vk wa weibo wikidata wikipedia x xing yelp youtu youtube`);

/** Hosts that give each customer a subdomain, and that the public suffix list does not name. */
export const SUBDOMAIN_HOSTS = wordSet("business.site substack.com tumblr.com weebly.com wordpress.com");

/** Query parameters that say how a visitor came, not which page it is. */
export const TRACKING =
  /^(?:utm_\w*|fbclid|gclid|dclid|gbraid|wbraid|msclkid|yclid|igshid|igsh|mc_[ce]id|_ga|_gl|ref|ref_src|fref|trk|si|phpsessid|jsessionid)(?:=|$)/;

/** Pages that belong to a site as a whole. */
export const SITE_PAGE =
  /^(?:\/[a-z]{2}(?:-[a-z]{2})?)?(?:\/(?:about|contact|home|impressum|kontakt|team|careers|news)[-\w.]*)?$/;
