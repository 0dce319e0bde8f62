import type { LineError } from "../text/mod.ts";

/** Dates and times are ISO text, and an empty cell is empty text. A fault is for whoever needs the cell to throw. */
export type Cell = string | number | LineError;

export interface Sheet {
  readonly name: string;
  readonly isVisible: boolean;
  hasNumber(): boolean;
  /** Each row from its first column to its last filled one, with its number from 1. Empty rows may be left out. */
  rows(): Iterable<[cells: Cell[], line: number]>;
}
