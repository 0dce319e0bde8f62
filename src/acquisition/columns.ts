import { allocatePixels, type DataType, sizeOfShape } from "../numeric/mod.ts";
import { type Frame, isFrame, type Signal, type Signals } from "../signals/mod.ts";
import { type Place, refusal, RunError } from "../spec/mod.ts";
import type { Reading } from "./plan.ts";
import { type Column, storedName } from "./recorder.ts";
import type { ScannedDetector } from "./scanned_detector.ts";

/** What is read for a column: a number, or the frames that fill its shape one after the other. */
export type Cell = number | readonly Frame[];

/** A column with the way to get its value. */
export interface Probe {
  readonly column: Column;
  readonly read: () => Cell;
}

/** The most in one cell, which is held in memory whole. */
const MOST_VALUES = 2 ** 27;

const isScalar = (value: unknown): boolean =>
  typeof value === "number" || typeof value === "boolean" || value === null || value === undefined;

/** A list of numbers is stored as a frame of one dimension. */
function asFrame(value: unknown, dtype: DataType): Frame | undefined {
  if (isFrame(value)) return value;
  if (!(Array.isArray(value) || ArrayBuffer.isView(value))) return undefined;
  const items = Array.from(value as ArrayLike<number>);
  if (items.length === 0 || !items.every(isScalar)) return undefined;
  const data = allocatePixels(dtype, items.length);
  data.set(items);
  return { shape: [items.length], dtype, data };
}

function readNumber(signal: Signal): number {
  const value = signal.read();
  if (typeof value === "number") return value;
  if (isScalar(value)) return Number(value ?? NaN);
  throw new RunError(`${signal.address} stopped being a number`);
}

/** The type and shape of what a signal reads now, and the way to read more of the same. */
export function layOut(
  signal: Signal,
  at?: Place,
  series?: readonly unknown[],
): Pick<Column, "dtype" | "shape"> & Pick<Probe, "read"> {
  const { dtype = "float64" } = signal.description;
  const sample = signal.read();
  if (isScalar(sample)) {
    if (!series) return { dtype, shape: [], read: () => readNumber(signal) };
    return { dtype, shape: [series.length], read: () => [asFrame(series, dtype)!] };
  }
  const first = asFrame(sample, dtype);
  if (!first) {
    const reads = JSON.stringify(sample).slice(0, 60);
    throw refusal(
      at,
      `${signal.address} cannot be stored: it reads ${reads}`,
      "Numbers, lists of them and frames can.",
    );
  }
  const shape = series ? [series.length, ...first.shape] : first.shape;
  if (sizeOfShape(shape) > MOST_VALUES) {
    throw refusal(at, `${signal.address} gives ${shape.join(" × ")} values at once`, `The limit is ${MOST_VALUES}.`);
  }
  const alike = (value: unknown): Frame => {
    const frame = asFrame(value, dtype);
    if (frame?.dtype === first.dtype && frame.shape.join() === first.shape.join()) return frame;
    throw new RunError(`${signal.address} is no longer ${first.shape.join(" × ")} ${first.dtype}`);
  };
  return { dtype: first.dtype, shape, read: () => (series ?? [signal.read()]).map(alike) };
}

/** Chooses the columns of one table, from what its signals read now. */
export class Probes {
  readonly list: Probe[] = [];
  readonly #signals: Signals;
  readonly #reserved: ReadonlySet<string>;
  readonly #taken = new Set<string>();

  /** Names that users gave are `reserved`, so that a derived name never takes one. */
  constructor(signals: Signals, reserved: readonly Reading[]) {
    this.#signals = signals;
    this.#reserved = new Set(reserved.map(({ name }) => name));
  }

  /** A column of frames is followed by one for their sum, which is filled in when the pixels are made. */
  add(reading: Reading, role: "axis" | "reading", detectors: readonly ScannedDetector[] = []): void {
    const signal = this.#signals.get(reading.address);
    const device = signal.component.name;
    const { units, precision, origin } = signal.description;
    const detector = detectors.find(({ name, exposures }) => name === device && exposures > 1 && origin !== "setting");
    const { read, ...layout } = layOut(signal, reading.at, detector?.seriesOf(signal));
    const name = this.#unique(reading.name, reading.name);
    const exposures = detector?.exposures ?? 1;
    this.list.push({
      column: { name, role, device, source: signal.address, units, precision, exposures, ...layout },
      read,
    });
    if (layout.shape.length > 0) this.derive(this.list.length - 1, "sum", () => NaN);
  }

  /** Adds a number that belongs to an earlier column, named after it. */
  derive(from: number, role: "setpoint" | "sum", read: () => number, source?: string): void {
    const { column } = this.list[from];
    const name = this.#unique(`${column.name}_${role}`);
    this.list.push({
      column: { ...column, name, role, dtype: "float64", shape: [], source: source ?? column.source },
      read,
    });
  }

  #unique(wanted: string, own?: string): string {
    const stem = storedName(wanted);
    let name = stem;
    for (let n = 2; this.#taken.has(name) || name !== own && this.#reserved.has(name); n++) name = `${stem}_${n}`;
    this.#taken.add(name);
    return name;
  }
}
