import { wordSet } from "../value/word-set.ts";

/** Mailboxes that name a job or a desk, so that sharing one says nothing. */
export const ROLE_MAILBOXES = wordSet(`
  ACCOUNTS ACCOUNTING ADMIN ADMINISTRATOR BILLING BOOKINGS BUERO CAREERS COMERCIAL CONTACT CONTACTO CONTACTUS CONTATO
  CUSTOMERSERVICE DIRECTOR EMAIL ENQUIRIES FINANCE HELLO HELP HELPDESK HR INFO INFORMATION INQUIRIES INVOICES JOBS KONTAKT
  LEGAL MAIL MANAGER MARKETING ME MEDIA OFFICE ORDERS POST POSTMASTER PRESS PRIVACY RECEPTION RESERVATIONS SALES SECRETARY
  SEKRETARIAT SERVICE SHOP SUPPORT TEAM VENTAS VERTRIEB WEBMASTER`);

const FILLER_MAILBOX =
  "none|no[-._]?(?:e?-?mail|reply|ne)|do[-._]?not[-._]?reply|unknown|refused|declined|dummy|nobody";
const FILLER_DOMAIN = "none|no-?e?mail|unknown|nowhere";
/** Words that are filler only where they stand on both sides, as in test@test.com. */
const ECHOED = "na|no|null|test|email|example|asdf|abc|x+";

/** What people type where a form demands an address. */
export const PLACEHOLDER = new RegExp(
  `^(?:${FILLER_MAILBOX})@|@(?:${FILLER_DOMAIN})\\.[a-z]+$|^(?:${ECHOED})@(?:${ECHOED})\\.[a-z]+$`,
);
