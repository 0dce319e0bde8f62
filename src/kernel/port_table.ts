import { type Conversion, convert } from "../spec/mod.ts";
import { sameValue } from "./same_value.ts";

/** What a port holds. Numbers are kept unboxed, so that sending one allocates nothing. */
const [NOTHING, NUMBER, OTHER] = [0, 1, 2];

/**
 * Every output of a system, and who reads it, in flat arrays by port number. A large system then walks through memory
 * in order, where an object for each port would miss the cache on every update. Inputs hold no copy: they read here.
 */
export class PortTable {
  /** The readers of port p are the ranks `readers[firstReader[p]]` up to `readers[firstReader[p + 1]]`. */
  readonly firstReader: Int32Array;
  readonly readers: Int32Array;
  /** By port, a reader that takes only numbers, as `component.port`. */
  readonly numberFor: Map<number, string> = new Map();
  /** By input number, the port that it reads. */
  readonly sources: Int32Array;

  readonly #kinds: Uint8Array;
  readonly #numbers: Float64Array;
  readonly #others: unknown[];
  /** What the update under way has written. */
  readonly #pendingKinds: Uint8Array;
  readonly #pendingNumbers: Float64Array;
  readonly #pendingOthers: unknown[];
  /** Whether the latest update wrote the port. */
  readonly #sent: Uint8Array;
  /** The ports that are held at a value, with what their devices really sent. */
  readonly #forced = new Map<number, unknown>();

  constructor(readers: readonly (readonly number[])[], sources: readonly number[]) {
    const count = readers.length;
    this.firstReader = new Int32Array(count + 1);
    readers.forEach((ranks, port) => this.firstReader[port + 1] = this.firstReader[port] + ranks.length);
    this.readers = Int32Array.from(readers.flat());
    this.sources = Int32Array.from(sources);
    this.#kinds = new Uint8Array(count);
    this.#numbers = new Float64Array(count);
    this.#others = Array.from({ length: count });
    this.#pendingKinds = new Uint8Array(count);
    this.#pendingNumbers = new Float64Array(count);
    this.#pendingOthers = Array.from({ length: count });
    this.#sent = new Uint8Array(count);
  }

  value(port: number): unknown {
    return this.#kinds[port] === NUMBER ? this.#numbers[port] : this.#others[port];
  }

  readersOf(port: number): Int32Array {
    return this.readers.subarray(this.firstReader[port], this.firstReader[port + 1]);
  }

  /** The value in other units: a number, or each number of a list. */
  converted(port: number, conversion: Conversion | undefined): unknown {
    const value = this.value(port);
    if (!conversion || !this.hasDelivered(port)) return value;
    const each = (item: unknown): unknown => typeof item === "number" ? convert(item, conversion) : item;
    return Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[], each) : each(value);
  }

  /** What the port reads until something is sent on it. */
  preset(port: number, value: unknown): void {
    this.#others[port] = value;
  }

  restore(port: number, value: unknown, wasSent: boolean): void {
    this.#store(port, value);
    this.#sent[port] = Number(wasSent);
  }

  hasDelivered(port: number): boolean {
    return this.#kinds[port] !== NOTHING;
  }

  isForced(port: number): boolean {
    return this.#forced.has(port);
  }

  wasSent(port: number): boolean {
    return this.#sent[port] === 1;
  }

  /** The value as the port's own device knows it. */
  written(port: number): unknown {
    const kind = this.#pendingKinds[port];
    if (kind === NUMBER) return this.#pendingNumbers[port];
    if (kind === OTHER) return this.#pendingOthers[port];
    return this.#forced.has(port) ? this.#forced.get(port) : this.value(port);
  }

  write(port: number, value: unknown): void {
    if (typeof value === "number") {
      this.#pendingKinds[port] = NUMBER;
      this.#pendingNumbers[port] = value;
    } else {
      this.#pendingKinds[port] = value === undefined ? NOTHING : OTHER;
      this.#pendingOthers[port] = value;
    }
  }

  /** What `commit` would tell if an update wrote this value. */
  isNews(port: number, value: unknown): boolean {
    return !this.#forced.has(port) && !(this.wasSent(port) && sameValue(value, this.value(port)));
  }

  /** After an update: sends what it wrote, and tells whether that is news. A port that comes back after a gap is. */
  commit(port: number): boolean {
    const kind = this.#pendingKinds[port];
    const wasSent = this.#sent[port] === 1;
    this.#sent[port] = kind === NOTHING ? 0 : 1;
    if (kind === NOTHING) return false;
    if (kind !== NUMBER || this.#kinds[port] !== NUMBER || this.#forced.size > 0) return this.#commitAny(port, wasSent);
    this.#pendingKinds[port] = NOTHING;
    if (wasSent && this.#numbers[port] === this.#pendingNumbers[port]) return false;
    this.#numbers[port] = this.#pendingNumbers[port];
    return true;
  }

  /** Holds the port at a value, whatever its device sends; undefined lets it go. */
  force(port: number, value: unknown): void {
    const real = this.written(port);
    if (value === undefined) this.#forced.delete(port);
    else this.#forced.set(port, real);
    this.#store(port, value === undefined ? real : value);
  }

  #commitAny(port: number, wasSent: boolean): boolean {
    const value = this.written(port);
    this.#pendingKinds[port] = NOTHING;
    if (typeof value !== "number" && typeof value !== "boolean" && this.numberFor.has(port)) {
      const sent = JSON.stringify(value)?.slice(0, 60);
      throw new TypeError(`it sent ${sent} to ${this.numberFor.get(port)}, which takes a number`);
    }
    if (this.#forced.has(port)) {
      this.#forced.set(port, value);
      return false;
    }
    if (wasSent && sameValue(value, this.value(port))) return false;
    this.#store(port, value);
    return true;
  }

  #store(port: number, value: unknown): void {
    this.#kinds[port] = typeof value === "number" ? NUMBER : OTHER;
    if (typeof value === "number") this.#numbers[port] = value;
    else this.#others[port] = value;
  }
}
