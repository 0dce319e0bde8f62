import type { DataType, Pixels } from "../numeric/mod.ts";
import type { Path } from "./path.ts";

/** One thing that a scan stores at each point. */
export interface Column {
  /** Unique in the scan, and safe as the name of a dataset. */
  readonly name: string;
  /** An axis has two columns: where it was, and where it was sent. A frame has a second one for its sum. */
  readonly role: "axis" | "setpoint" | "reading" | "sum";
  readonly device: string;
  /** The signal's address. */
  readonly source: string;
  readonly dtype: DataType;
  /** Empty for a number. */
  readonly shape: readonly number[];
  readonly units?: string;
  readonly precision?: number;
  /** At each point. Above 1, they are the first dimension of the shape. */
  readonly exposures: number;
}

/** A name as datasets and data keys can have it. */
export const storedName = (name: string): string => name.replace(/[/.]/g, "_");

/** A value for each column. Arrays are lent for the call alone. */
export type Row = readonly (number | Pixels)[];

/** All that is known of a scan before its first point. */
export interface ScanLayout {
  readonly number: number;
  /** The same for the same system, scan, seed and number. */
  readonly uid: string;
  readonly title: string;
  readonly path: Path;
  /** The axes come first, in the path's order. */
  readonly columns: readonly Column[];
  readonly baseline: readonly Column[];
  /** The column that a plot shows. */
  readonly plotted: number;
  readonly startTime: number;
  readonly seed: number;
  /** The whole system as a native file. */
  readonly config: string;
  /** By device, the settings of those that the scan moves or reads. */
  readonly configuration: ReadonlyMap<string, Readonly<Record<string, unknown>>>;
  /** The scan as an entry of `scans:`. */
  readonly scan: Readonly<Record<string, unknown>>;
}

export interface ScanOutcome {
  readonly status: "success" | "abort" | "fail";
  readonly reason: string;
  readonly time: number;
  /** Points that a detector missed. */
  readonly lost: number;
}

/** Somewhere that a scan's data goes. Times are virtual nanoseconds. */
export interface Recorder {
  /** `index` is the point's place in the path; lost points leave gaps. */
  point(index: number, time: number, row: Row): void;
  baseline?(time: number, row: Row): void;
  flush?(): void;
  close?(outcome: ScanOutcome): void;
}

/** Virtual time 0 as a date, in Unix seconds: 2000-01-01. The wall clock would make equal runs differ. */
export const EPOCH = 946_684_800;
