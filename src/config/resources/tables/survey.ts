import {
  COMMA,
  fits,
  GROUPED_COMMA,
  GROUPED_POINT,
  isGap,
  isNumber,
  type NumberStyle,
  POINT,
} from "../../../storage/mod.ts";

/** As a number it would lose its zeros, or its last digits. */
const IDENTIFIER = /^(0\d+|\d{17,})$/;

/** A column's cells, and what they tell of how its numbers are written. */
export interface Survey {
  readonly cells: readonly string[];
  /** Those that all of its numbers fit; undefined for a column of text. */
  readonly styles?: readonly NumberStyle[];
  /** The first row whose number has a mark in it, or -1. */
  readonly marked: number;
  /** The first row with neither a number nor a gap, or -1. */
  readonly odd: number;
}

export function survey(cells: readonly string[]): Survey {
  let styles = [POINT, COMMA, GROUPED_POINT, GROUPED_COMMA];
  let [numbers, words, identifiers, marked, odd] = [0, 0, 0, -1, -1];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    const fitsFirst = styles.length > 0 && fits(cell, styles[0]);
    if (!fitsFirst && isGap(cell)) continue;
    if (!fitsFirst && !isNumber(cell)) {
      if (words++ === 0) odd = row;
      continue;
    }
    numbers++;
    if (marked < 0 && /[.,]/.test(cell)) marked = row;
    if (marked < 0 && IDENTIFIER.test(cell)) identifiers++;
    // A grouped style takes all that its plain one does, so those two need no further test.
    const isSettled = fitsFirst && styles.every(({ mark }) => mark === styles[0].mark);
    if (!isSettled && (marked >= 0 || !fitsFirst)) styles = styles.filter((style) => fits(cell, style));
  }
  const isText = numbers < words || numbers === 0 || identifiers > 0 && marked < 0;
  return { cells, styles: isText ? undefined : styles, marked, odd };
}

/** The mark of a column that can be read in one way only. */
export function sureMark({ styles = [], marked }: Survey): string | undefined {
  return marked >= 0 && styles.every(({ mark }) => mark === styles[0].mark) ? styles[0]?.mark : undefined;
}

/** Undefined where the numbers can be read in two ways, or in none. */
export function chooseStyle(column: Survey, others: ReadonlySet<unknown>, usual?: string): NumberStyle | undefined {
  const styles = column.styles!;
  if (column.marked < 0 || sureMark(column)) return styles[0];
  // 1.234 is a thousand only to those who write 1,5 elsewhere; 1,234 is nothing by itself.
  if (styles[0] === POINT) return others.has(",") && !others.has(".") ? undefined : POINT;
  const mark = others.has(",") === others.has(".") ? usual : others.has(",") ? "," : ".";
  return styles.find((style) => style.mark === mark);
}
