// How much a word says about which company is meant, which a dynamic rule cannot say. An abbreviation counts like the
// first item of its ER rule.

import { wordSet } from "../../text/tokens.ts";
import { wordList } from "../../text/word-lists.ts";

/** Words that a company gains and loses without becoming another. */
export const fillerWords = wordList("companies", "fillers");

/** What a company does or is. Many companies share each of these words. */
export const tradeWords = wordList("companies", "trades");

/** Words that tell companies apart, and that look too much alike to be judged by their letters. */
export const contrastingWords = wordList("companies", "contrasts");

/** Words that make another company of a group out of its name: Holdings, Verwaltungs, East, Europe. */
export const sisterWords = wordList("companies", "sisters");

export const LINKING_WORDS = wordSet(`
  AND OF THE FOR AT IN ON TO BY UND ET EN OG OCH DE DU DES DEL DELLA DI DA DO DOS LA LE LES EL LOS LAS DER DIE DAS HET
  FUR VOOR VAN VON ZU POUR PARA NO NR ES VE`);

/** Legal forms that are also words or initials, as in AG Barr and SAS Institute. They are forms only as the last word. */
export const ALSO_NAMES = wordSet(`
  AB AD AE AG AO AS BT BV CV DD EG EV GK HB KB KG KK KS KY LP NA NV OU OY PC PT SA SE SL UG YK APS ASA CIC CIO
  DAC EPE IKE IVS PAO PCL SAC SAS SCA SCI SCS SIA SNC SPA SPJ SPK TOV ULC
  ANS DA IS PS AMBA GFA ENK MTU EARL GIE SCM SCP HUF MB VSI ZS VOS EK SLL SLP CB KKT OFP`);

/** Those of them that may also stand before a name. */
export const LEADING_FORMS = wordSet(
  "AB AO AS BV GK KK NV OU OY PT SA YK PAO SAS SCI SIA SNC TOV EARL GIE SCM SCP GFA MB VSI MTU IS PS ANS IP TOO",
);

/** Kinds of business that stand before a name, also beside its legal form: P.H.U. Kolmex Sp. j. */
export const PREFIXES = wordSet("PHU PPHU FHU PPH ZPH");

/** Legal forms that follow a name, and are plain words at its start: Limited Brands. */
export const NEVER_FIRST = wordSet("LTD INC CORP");

/** One slip in these still leaves a legal form. */
export const SPELT_OUT_FORMS = ["LIMITED", "COMPANY", "CORPORATION", "INCORPORATED"];

/** Says only that the name is a company's. */
export const COMPANY = wordSet(
  "CO SOCIETE SOCIEDAD SOCIETA GESELLSCHAFT SOCIEDADE ESTABLISHMENT UNIPESSOAL UNIPERSONAL UNIPERSONALE SGPS",
);
