// Words whose meaning depends on where they stand, which a dynamic rule cannot say.

import { wordSet } from "../../text/tokens.ts";

/** Before the last word of a name, these are often left out. As the last word, they are a surname. */
export const PARTICLES = wordSet(`
  VAN VON VOM DER DEN DE DEL DELLA DELLE DEGLI DEI DI DA DAS DO DOS DU DES LA LAS LE LOS TEN TER TE OP ZU ZUR UND AF AV
  AL EL UL BIN BINTI BINTE BINT IBN VD HET OULD`);

/** Ranks and titles that are also names. They are titles only as the first word. */
export const RANKS = wordSet(`
  LORD LADY BARON BARONESS COUNT COUNTESS DUKE DUCHESS VISCOUNT PRINCE PRINCESS JUDGE JUSTICE MAJOR GENERAL GEN COL
  CAPTAIN SERGEANT FATHER FR SISTER BROTHER PASTOR BISHOP DEACON RABBI IMAM SHEIKH MASTER DAME HON SR SRI SHRI SHREE SH KUM KUMARI KM SELVI PANDIT PT SARDAR LATE ER DONA HAJJ HAJI ING
  MAG SIG`);

/** At the start of a name these are initials, titles or given names: JR Ewing, Sr Pérez, Junior Silva, Vi Nguyen. */
export const GENERATIONS = wordSet("JR JNR JUNIOR SR SNR SENIOR I II III IV V VI VII VIII");

/** Placeholders elsewhere, but somebody's name. */
export const REAL_NAMES = wordSet("NULL NAN NA NIL BLANK");
