import { printable } from "../spec/mod.ts";
import { stdoutHasColour, terminalSize } from "./terminal.ts";

export interface PlotAxis {
  readonly name: string;
  readonly units?: string;
  readonly from: number;
  readonly to: number;
}

const LINE_ROWS = 12;
const MOST_COLUMNS = 100;
const SHADES = " .:-=+*#%@";
/** Braille's dots as bits, by row from the top and then by column. */
const DOTS = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
/** Stops of a dark-to-light colour scale. */
const COLOURS = [[13, 8, 64], [94, 23, 120], [187, 55, 84], [246, 133, 40], [252, 245, 170]];

/** The two ends of a scale, in four digits, or as many more as tell them apart. */
function ends(first: number, last: number, digits = 4): string[] {
  const texts = [first, last].map((value) => String(Number(value.toPrecision(digits))));
  return texts[0] === texts[1] && first !== last && digits < 17 ? ends(first, last, digits + 1) : texts;
}

const label = ({ name, units }: { name: string; units?: string }): string =>
  printable(units ? `${name} (${units})` : name);

function range(values: ArrayLike<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of Array.from(values).filter(Number.isFinite)) {
    [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return [low, high];
}

/** Puts the numbers of both axes around rows that are `width` characters wide. */
function framed(
  title: string,
  rows: readonly string[],
  width: number,
  x: PlotAxis,
  top: number,
  bottom: number,
): string {
  const [upper, lower] = ends(top, bottom);
  const margin = Math.max(upper.length, lower.length);
  const numbers = rows.map((_, row) => row === 0 ? upper : row === rows.length - 1 ? lower : "");
  const [[left, right], middle] = [ends(x.from, x.to), label(x)];
  const gap = Math.max(2, width - left.length - middle.length - right.length);
  return [
    title,
    ...rows.map((row, index) => `${numbers[index].padStart(margin)} ${numbers[index] ? "┤" : "│"}${row}`.trimEnd()),
    `${" ".repeat(margin)} └${"─".repeat(width)}`,
    `${" ".repeat(margin + 2)}${left}${" ".repeat(gap >> 1)}${middle}${" ".repeat(gap - (gap >> 1))}${right}`,
  ].join("\n");
}

const plotWidth = (): number => Math.max(16, Math.min(MOST_COLUMNS, terminalSize().columns - 14));

/** A curve through evenly spaced values, drawn in Braille dots. */
export function plotLine(values: ArrayLike<number>, x: PlotAxis, y: { name: string; units?: string }): string {
  const [low, high] = range(values);
  if (low > high) return `${label(y)}: no finite value to plot`;
  const width = plotWidth();
  const cells = Array.from({ length: LINE_ROWS }, () => new Uint8Array(width));
  let previous: [number, number] | undefined;
  for (let index = 0; index < values.length; index++) {
    const along = index / (values.length - 1) || 0;
    const down = high > low ? (high / 2 - values[index] / 2) / (high / 2 - low / 2) : 0.5;
    const dot: [number, number] = [along * (2 * width - 1), down * (4 * LINE_ROWS - 1)];
    const [fromX, fromY] = previous ?? dot;
    previous = Number.isFinite(values[index]) ? dot : undefined;
    const steps = Math.ceil(Math.max(Math.abs(dot[0] - fromX), Math.abs(dot[1] - fromY), 1));
    for (let step = 0; previous && step <= steps; step++) {
      const column = Math.round(fromX + (dot[0] - fromX) * step / steps);
      const row = Math.round(fromY + (dot[1] - fromY) * step / steps);
      cells[row >> 2][column >> 1] |= DOTS[row & 3][column & 1];
    }
  }
  const rows = cells.map((row) => Array.from(row, (bits) => bits ? String.fromCharCode(0x2800 + bits) : " ").join(""));
  return framed(label(y), rows, width, x, high, low);
}

function colour(level: number): string {
  const place = level * (COLOURS.length - 1);
  const below = Math.min(COLOURS.length - 2, Math.floor(place));
  return COLOURS[below].map((from, part) => Math.round(from + (COLOURS[below + 1][part] - from) * (place - below)))
    .join(";");
}

/** A map of values that come row after row; the first row is drawn at the bottom. */
export function plotMap(
  values: Float64Array,
  [y, x]: readonly (PlotAxis & { readonly cells: number })[],
  z: { name: string; units?: string },
): string {
  const [low, high] = range(values);
  if (low > high) return `${label(z)}: no finite value to plot`;
  // A character is twice as tall as it is wide.
  const scale = Math.min(plotWidth() / x.cells, 2 * Math.max(12, terminalSize().rows - 10) / y.cells, 4);
  const width = Math.max(16, Math.round(x.cells * scale));
  const height = Math.max(2, Math.round(y.cells * scale / 2));

  /** The mean level, from 0 to 1, of the cells under a column and a band of half-rows. */
  const levelAt = (column: number, half: number, halves: number): number => {
    const span = (start: number, size: number, parts: number, cells: number): number[] => {
      const first = Math.floor(start * cells / parts);
      return Array.from(
        { length: Math.max(1, Math.floor((start + size) * cells / parts) - first) },
        (_, at) => first + at,
      );
    };
    const under = span(2 * height - half - halves, halves, 2 * height, y.cells)
      .flatMap((row) => span(column, 1, width, x.cells).map((cell) => values[row * x.cells + cell]))
      .filter(Number.isFinite);
    const mean = under.reduce((sum, value) => sum + value / under.length, under.length > 0 ? 0 : NaN);
    return Math.min(1, Math.max(0, high > low ? (mean - low) / (high - low) : mean * 0 + 0.5));
  };
  const coloured = stdoutHasColour();
  const character = (column: number, row: number): string => {
    if (!coloured) return SHADES[Math.round(levelAt(column, 2 * row, 2) * (SHADES.length - 1))] ?? " ";
    const [upper, lower] = [levelAt(column, 2 * row, 1), levelAt(column, 2 * row + 1, 1)];
    if (Number.isNaN(lower)) return "\x1b[0m ";
    return `\x1b[${Number.isNaN(upper) ? "49" : `48;2;${colour(upper)}`};38;2;${colour(lower)}m▄`;
  };
  const rows = Array.from(
    { length: height },
    (_, row) =>
      Array.from({ length: width }, (_, column) => character(column, row)).join("") + (coloured ? "\x1b[0m" : ""),
  );
  return framed(`${label(z)} from ${ends(low, high).join(" to ")}; ${label(y)} upward`, rows, width, x, y.to, y.from);
}
