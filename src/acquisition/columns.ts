import { allocatePixels } from "../numeric/mod.ts";
import { type Frame, isFrame, type Signal, type Signals } from "../signals/mod.ts";
import { InputError, RunError } from "../spec/mod.ts";
import type { Reading } from "./plan.ts";
import type { Column } from "./recorder.ts";

/** A column with the way to get its value. A frame's sum has none: it is filled in when the pixels are made. */
export interface Probe {
  readonly column: Column;
  readonly read: () => number | Frame;
}

const isScalar = (value: unknown): boolean =>
  typeof value === "number" || typeof value === "boolean" || value === null || value === undefined;

/** A list of numbers is stored as a frame of one dimension. */
function asFrame(value: unknown): Frame | undefined {
  if (isFrame(value)) return value;
  if (!(Array.isArray(value) || ArrayBuffer.isView(value))) return undefined;
  const items = Array.from(value as ArrayLike<number>);
  if (items.length === 0 || !items.every(isScalar)) return undefined;
  const data = allocatePixels("float64", items.length);
  data.set(items);
  return { shape: [items.length], dtype: "float64", data };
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

  add(reading: Reading, role: "axis" | "reading"): void {
    const signal = this.#signals.get(reading.address);
    const { units, dtype = "float64" } = signal.description;
    const name = this.#unique(
      reading.name === signal.address ? `${signal.component.name}_${signal.name}` : reading.name,
      reading.name,
    );
    const about = { name, role, device: signal.component.name, source: signal.address, units };
    const sample = signal.read();
    if (isScalar(sample)) {
      this.list.push({ column: { ...about, dtype, shape: [] }, read: () => readNumber(signal) });
      return;
    }
    const first = asFrame(sample);
    if (!first) {
      const message = `a scan cannot store ${signal.address}, which reads ${JSON.stringify(sample).slice(0, 60)}`;
      throw new InputError([{
        severity: "error",
        at: reading.at,
        message,
        hint: "It stores numbers, lists of them and frames.",
      }]);
    }
    this.list.push({
      column: { ...about, dtype: first.dtype, shape: first.shape },
      read: () => readFrame(signal, first),
    });
    this.derive(this.list.length - 1, "sum", () => NaN);
  }

  /** Adds a number that belongs to an earlier column, named after it. */
  derive(from: number, role: "setpoint" | "sum", read: () => number): void {
    const { column } = this.list[from];
    const name = this.#unique(`${column.name}_${role}`);
    this.list.push({ column: { ...column, name, role, dtype: "float64", shape: [] }, read });
  }

  #unique(wanted: string, own?: string): string {
    const stem = wanted.replace(/[/.]/g, "_");
    let name = stem;
    for (let n = 2; this.#taken.has(name) || name !== own && this.#reserved.has(name); n++) name = `${stem}_${n}`;
    this.#taken.add(name);
    return name;
  }
}

function readNumber(signal: Signal): number {
  const value = signal.read();
  if (typeof value === "number") return value;
  if (isScalar(value)) return Number(value ?? NaN);
  throw new RunError(`${signal.address} stopped being a number during the scan`);
}

function readFrame(signal: Signal, first: Frame): Frame {
  const frame = asFrame(signal.read());
  if (frame?.dtype === first.dtype && frame.shape.join() === first.shape.join()) return frame;
  throw new RunError(`${signal.address} changed from ${first.shape.join(" × ")} ${first.dtype} during the scan`);
}
