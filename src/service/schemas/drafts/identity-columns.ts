// Which columns of a file say which record a row is: its id, and its system.
import type { LoadedRows } from "../../../columns/load.ts";
import { keyFault } from "../../../engine/tables.ts";
import { RepeatedKeys } from "../../../sources/keys.ts";

const ID_HEADER = /(^|[^a-z])(id|key|pk|pkey|uid|uuid|guid|ref)$/i;
const CAMEL_ID_HEADER = /[a-z](Id|ID|Key)$/;
/** Only of the first column, and only where it holds numbers: "Customer" may as well be a name. */
const NUMBER_HEADER =
  /^(account|acct|customer|cust|client|contact|member|supplier|vendor|user|record)?[ _-]?(no|nr|num|number)?\.?$/i;
const SYSTEM_HEADER = /^(data|source)?[ _-]?(source|system|src|dataset)([ _-]?(name|system))?$/i;
const MOST_SYSTEMS = 50;

const firstThat = (rows: LoadedRows, test: (name: string, at: number) => boolean): string | undefined =>
  rows.columns.find(test);

export const guessSystemColumn = (rows: LoadedRows): string | undefined =>
  firstThat(
    rows,
    (name, at) => SYSTEM_HEADER.test(name) && rows.distinctCount(at) > 0 && rows.distinctCount(at) <= MOST_SYSTEMS,
  );

/** Why a column cannot be the primary key, if it cannot. */
export function idFault(rows: LoadedRows, name: string, systemColumn: string | undefined): string | undefined {
  const column = rows.columns.indexOf(name);
  const ids = rows.valueIds(column);
  const systems = systemColumn === undefined ? undefined : rows.valueIds(rows.columns.indexOf(systemColumn));
  const keys = new RepeatedKeys(rows.rowCount);
  for (let row = 0; row < rows.rowCount; row++) {
    const fault = keyFault(rows.cell(row, column));
    if (fault) return `on line ${rows.lineOf(row)} it ${fault}`;
    const repeat = keys.meet(`${systems?.[row]} ${ids[row]}`, rows.lineOf(row));
    if (repeat) return `line ${rows.lineOf(row)} repeats the value of line ${repeat.earlier}`;
  }
  return undefined;
}

export const guessIdColumn = (rows: LoadedRows, systemColumn: string | undefined): string | undefined =>
  firstThat(
    rows,
    (name, at) =>
      name !== systemColumn &&
      (ID_HEADER.test(name) ||
        CAMEL_ID_HEADER.test(name) ||
        (at === 0 && NUMBER_HEADER.test(name) && /^[\w-]*\d[\w-]*$/.test(rows.cell(0, at)))) &&
      !idFault(rows, name, systemColumn),
  );
