import { wordSet } from "../value/word-set.ts";

/** Mailboxes that name a job or a desk, so that sharing one says nothing. */
export const ROLE_MAILBOXES = wordSet(`
  ACCOUNTS ACCOUNTING ADMIN ADMINISTRATOR BILLING BOOKINGS BUERO CAREERS COMERCIAL CONTACT CONTACTO CONTACTUS CONTATO
  CUSTOMERSERVICE DIRECTOR EMAIL ENQUIRIES FINANCE HELLO HELP HELPDESK HR INFO INFORMATION INQUIRIES INVOICES JOBS KONTAKT
  LEGAL MAIL MANAGER MARKETING ME MEDIA OFFICE ORDERS POST POSTMASTER PRESS PRIVACY RECEPTION RESERVATIONS SALES SECRETARY
  SEKRETARIAT SERVICE SHOP SUPPORT TEAM VENTAS VERTRIEB WEBMASTER`);

const FILLER_MAILBOX =
  "none|no[-._]?(?:e?-?mail|reply|ne)|do[-._]?not[-._]?reply|unknown|refused|declined|dummy|nobody|n/a|null|noaddress|" +
  "not[-._]?(?:provided|given|available|known|applicable)|(?:no|dont|doesnot)[-._]?have|fake(?:e?mail)?|placeholder|teste?|prueba|asdf|" +
  "keine(?:[-._]?e?-?mail)?|sin[-._]?(?:correo|e?mail)|no[-._]?tiene|sem[-._]?e?-?mail|nao[-._]?(?:tem|possui|informado)|" +
  "pas[-._]?de[-._]?mail|aucun|geen(?:[-._]?e?mail)?|brak|nessuna";
const FILLER_DOMAIN = "none|no-?e?mail|unknown|nowhere|noreply|no-?domain|sincorreo|notiene|sememail|naotem|keine";
/** Words that are filler only where they stand on both sides, as in test@test.com. */
const ECHOED = "na|no|null|test(?:e|ing)?\\d*|prueba|email|example|sample|domain|asdf?|qwerty|abc|xyz|123|x+";

const ENDING = String.raw`(?:\.[a-z]+(?:\.[a-z]{2})?)?$`;

/** What people type where a form demands an address. */
export const PLACEHOLDER = new RegExp(
  `^(?:${FILLER_MAILBOX})\\d*@|@(?:${FILLER_DOMAIN})${ENDING}|^([a-z])\\1*@\\1+${ENDING}|^(?:${ECHOED})@(?:${ECHOED})${ENDING}`,
);
