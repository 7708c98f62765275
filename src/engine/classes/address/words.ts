// What each word does in an address. These are the parents of the TR rules in mapset/addresses.json, which holds their
// abbreviations and translations.

import { wordSet } from "../value/word-set.ts";

/** Street types that end a name for certain. */
export const FINAL_TYPES = wordSet("STREET ROAD AVENUE BOULEVARD DRIVE LANE");

/** Street types that may stand before the name. */
export const LEADING_TYPES = wordSet(`
  ALAMEDA ALLEE AVENUE BOULEVARD CALLE CAMINO CARRERA CARRETERA CHAUSSEE CHEMIN CORSO COURS ESTRADA HIGHWAY IMPASSE JALAN
  GLORIETA LARGO OSIEDLE PASEO PASSAGE PEREULOK PIAZZALE PLACE PLAZA PRACA  PROSPEKT QUAI RAMBLA RODOVIA RONDA ROUTE RUE SQUARE
  STRADA TRAVESSA ULICA VIA VIALE VICOLO`);

/** Abbreviations that are a type only before a name, and an initial or a word anywhere else. */
export const SHORT_LEADING_TYPES = new Map([
  ["R", "RUE"],
  ["C", "CALLE"],
  ["V", "VIA"],
  ["ALL", "ALLEE"],
  ["AL", "ALLEE"],
]);

/** Street types that may stand after the name. */
export const TRAILING_TYPES = wordSet(`
  ${[...FINAL_TYPES].join(" ")} ALLEE ALLEY ARCADE BYPASS CADDESI CAUSEWAY CHAUSSEE CIRCLE CIRCUIT CLOSE COURT CRESCENT
  CROSSING DAMM ESPLANADE EXPRESSWAY FREEWAY GADE GARDENS GASSE GATAN GRACHT GROVE HIGHWAY KADE KATU LAAN LOOP MARG MEWS
  PARADE PARKWAY PEREULOK PIKE PLACE PLAZA PLEIN PROMENADE PROSPEKT QUAY ROW SOKAK SQUARE TERRACE TRAIL TURNPIKE UFER
  ULICA UTCA VAGEN VEIEN VEJ WALK WAY WEG`);

/** Street types that are written as one word with the name. */
export const JOINED_TYPES = wordSet(`
  STRASSE STR WEG PLATZ GASSE ALLEE DAMM UFER CHAUSSEE WG PLN STRAAT LAAN PLEIN GRACHT KADE GATAN VAGEN VEJ GADE VEIEN KATU STREET`);

/** At the start of a name, the abbreviations ST, STE and DR stand for other words. */
export const AS_TITLE = new Map([
  ["STREET", "SAINT"],
  ["SAINT", "SAINT"],
  ["SUITE", "SAINT"],
  ["SAINTE", "SAINT"],
  ["DRIVE", "DOCTOR"],
  ["DOKTOR", "DOCTOR"],
  ["DOCTEUR", "DOCTOR"],
]);

/** Titles at the start of a street's name, which are shortened in many ways. The name after them makes the key. */
export const TITLES = wordSet("BURGERMEISTER BURG PRINS PRINSES PR KONINGIN KONING DOCTOR PROFESSOR GENERAL KSIEDZA");

/** Parts of an Indian town that have a number. */
export const ZONES = wordSet("SECTOR PHASE POCKET WARD STAGE");

export const DIRECTIONS = wordSet("NORTH SOUTH EAST WEST NORTHEAST NORTHWEST SOUTHEAST SOUTHWEST");

export const PARTICLES = wordSet("THE OF DE DU DES LA LE LES DEL DELLA DEI DI DA DO DOS DAS LOS LAS EL AM AN DER DEN");

/** Words before the number or letter of a part of a building. */
export const UNITS = wordSet("# APARTMENT SUITE UNIT ROOM BUILDING BLOCK OFFICE SHOP LOT PMB DOOR STAIR");

/** Words before a number that add nothing to it. */
export const NUMBER_SIGNS = wordSet("NO NR NUM NUMBER NUMERO DOM D M");

/** Words that start directions for a visitor: "at 58th St". */
export const LANDMARKS = wordSet("AT BETWEEN NEAR OFF OPPOSITE BEHIND CORNER");

export const HOUSE_SUFFIXES = wordSet("A B C D F G H BIS TER");

const numbered = (words: string, first: number, step = 1): [string, number][] =>
  [...wordSet(words)].map((word, at) => [word, first + at * step]);

export const CARDINALS = new Map(numbered("ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE", 1));

export const TENS = new Map(numbered("TWENTY THIRTY FORTY FIFTY SIXTY SEVENTY EIGHTY NINETY", 20, 10));

export const ORDINALS = new Map([
  ...numbered(
    `FIRST SECOND THIRD FOURTH FIFTH SIXTH SEVENTH EIGHTH NINTH TENTH ELEVENTH TWELFTH THIRTEENTH FOURTEENTH FIFTEENTH
    SIXTEENTH SEVENTEENTH EIGHTEENTH NINETEENTH`,
    1,
  ),
  ...numbered("TWENTIETH THIRTIETH FORTIETH FIFTIETH SIXTIETH SEVENTIETH EIGHTIETH NINETIETH", 20, 10),
]);
