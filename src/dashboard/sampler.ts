import { carriesFrames, type Severity, type Signal } from "../signals/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import { describeFailure } from "../spec/mod.ts";
import type { ErrorLog } from "./error_log.ts";
import { Ration } from "./ration.ts";
import { toJson } from "./to_json.ts";

/** Wall milliseconds for which one sample serves every stream. */
export const SAMPLE_PERIOD = 100;
/** A longer value is left out of streams, and can be asked for by itself. */
const MOST_CHARACTERS = 2 ** 14;
const OMITTED = '{"omitted":true}';

/** A piece of JSON, with the sample in which it last changed. */
class Tracked {
  json = "";
  version = 0;
  /** What the JSON was made from. */
  source: unknown = this;

  set(json: string, version: number): void {
    if (json === this.json) return;
    this.json = json;
    this.version = version;
  }
}

interface Entry {
  readonly signal: Signal;
  readonly values: Tracked;
  readonly ranges: Tracked;
  readonly alarms: Tracked;
  failed: boolean;
}

/**
 * Reads all signals now and then, once for all streams. A stream remembers only the version that it last sent, so one
 * that falls behind holds nothing. Sampling, unlike subscribing, adds no work to a tick.
 */
export class Sampler {
  version = 0;
  /** Virtual nanoseconds, of the latest sample. */
  time = 0;
  readonly #simulation: Simulation;
  readonly #errors: ErrorLog;
  readonly #ration = new Ration();
  #entries: readonly Entry[] | undefined;
  #sampledAt = -Infinity;

  constructor(simulation: Simulation, errors: ErrorLog) {
    this.#simulation = simulation;
    this.#errors = errors;
  }

  /** Takes a new sample, if one is due. */
  refresh(): void {
    if (performance.now() - this.#sampledAt < 0.9 * SAMPLE_PERIOD || this.#ration.wait > 0) return;
    this.#sampledAt = performance.now();
    this.#simulation.clock.catchUp();
    if (this.#entries) return this.#ration.spend(() => this.#sample());
    this.#entries = [...this.#simulation.signals]
      // Reading a frame may mean making it.
      .filter(({ description }) => !carriesFrames(description))
      .map((signal) => ({
        signal,
        values: new Tracked(),
        ranges: new Tracked(),
        alarms: new Tracked(),
        failed: false,
      }));
    this.#sample();
  }

  /** A JSON object, by address, of what changed after `version`; undefined if nothing did. */
  changes(part: "values" | "ranges" | "alarms", version: number, only?: ReadonlySet<Signal>): string | undefined {
    const changed = this.#entries!.filter((entry) =>
      entry[part].version > version && only?.has(entry.signal) !== false
    );
    if (changed.length === 0) return undefined;
    return `{${changed.map((entry) => `${JSON.stringify(entry.signal.address)}:${entry[part].json}`).join()}}`;
  }

  #sample(): void {
    this.version++;
    this.time = this.#simulation.kernel.time;
    for (const entry of this.#entries!) {
      const { signal, ranges, alarms } = entry;
      const severity = this.#sampleValue(entry);
      if (severity !== "none" || alarms.version > 0) alarms.set(`"${severity}"`, this.version);
      if (ranges.source === signal.component.params) continue;
      ranges.source = signal.component.params;
      const { units, limits } = signal.description;
      if (units || limits || ranges.version > 0) ranges.set(toJson({ units, limits }), this.version);
    }
  }

  /** Gives the signal's alarm. */
  #sampleValue(entry: Entry): Severity {
    const { signal, values } = entry;
    try {
      const value = signal.read();
      // Asking for the alarm reads the value again, so only those are asked that can have one.
      const { alarms, declaration } = signal.description;
      const severity = alarms || declaration.alarm || Number.isNaN(value) ? signal.alarm() : "none";
      entry.failed = false;
      if (typeof value !== "object" && value === values.source) return severity;
      values.source = value;
      const json = (value as ArrayLike<unknown> | undefined)?.length! > MOST_CHARACTERS ? OMITTED : toJson(value);
      values.set(json.length > MOST_CHARACTERS ? OMITTED : json, this.version);
      return severity;
    } catch (thrown) {
      if (!entry.failed) this.#errors.add(`${signal.address} cannot be read: ${describeFailure(thrown)}`);
      entry.failed = true;
      values.source = values;
      values.set("null", this.version);
      return "invalid";
    }
  }
}
