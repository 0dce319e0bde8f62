/** How a number is written: its decimal mark, and whether its digits are grouped by thousands. */
export interface NumberStyle {
  readonly mark: "." | ",";
  readonly pattern: RegExp;
}

// Fortran writes D for E, a blank for the plus, and no letter before an exponent of three digits.
const EXPONENT = String.raw`(?:[eEdD][-+− ]?\d{1,3})?`;
const SPACES = String.raw` '’\u00a0\u202f\u2009`;

function style(mark: "." | ",", groups?: string): NumberStyle {
  const plain = String.raw`(?:\d+(?:[${mark}]\d+|${
    mark === "." ? "\\." : ""
  })?|[${mark}]\d+)${EXPONENT}|\d*[${mark}]\d+[-+]\d{3}`;
  const grouped = groups ? String.raw`|[1-9]\d{0,2}(?:[${groups}${SPACES}]\d{3})+(?:[${mark}]\d+)?` : "";
  return { mark, pattern: new RegExp(`^[-+−]?(?:${plain}${grouped})$`) };
}

export const POINT = style(".");
export const COMMA = style(",");
export const GROUPED_POINT = style(".", ",");
export const GROUPED_COMMA = style(",", ".");

const INFINITY = /^[-+−]?inf(inity)?$/i;
const GAP = /^(|-+|[-+]?nan|na|#?n\/a|null|none)$/i;

/** What programs and people write in a column of numbers where they have none. */
export const isGap = (cell: string): boolean => GAP.test(cell);

export const fits = (cell: string, { pattern }: NumberStyle): boolean => pattern.test(cell) || INFINITY.test(cell);

export const isNumber = (cell: string): boolean => fits(cell, GROUPED_POINT) || GROUPED_COMMA.pattern.test(cell);

/** The value of a cell that fits the style. */
export function toNumber(cell: string, { mark }: NumberStyle = POINT): number {
  const simple = mark === "." ? Number(cell) : NaN;
  if (!Number.isNaN(simple)) return simple;
  const signed = cell.replaceAll("−", "-");
  if (INFINITY.test(cell)) return signed[0] === "-" ? -Infinity : Infinity;
  const bare = signed.replace(mark === "." ? /[^-+\deEdD.]/g : /[^-+\deEdD,]/g, "");
  return Number(bare.replace(",", ".").replace(/[dD]|(?<=\d)(?=[-+])/, "e"));
}

/** None, if only the first of several rows has one: that is a title's. */
export function rowsWithNumbers<Row>(rows: readonly Row[], cellsOf: (row: Row) => readonly string[]): Row[] {
  const found = rows.filter((row) => cellsOf(row).some(isNumber));
  const isTitle = rows.length > 2 && found.at(-1) === rows[0] && !cellsOf(rows[0]).every(isNumber);
  return isTitle ? [] : found;
}
