import type { Signal, Signals } from "../signals/mod.ts";
import { NS_PER_SECOND } from "../spec/mod.ts";
import type { Wait } from "./course.ts";
import type { SavedDetector } from "./progress.ts";

/**
 * A detector as a scan drives it. Only its trigger is needed. It keeps its own settings, so where it has `exposures`
 * above 1, each trigger gives a series, gathered here as its count of `captured` exposures goes up.
 */
export class ScannedDetector {
  readonly name: string;
  /** For each trigger. */
  readonly exposures: number;
  readonly #signals: ReadonlyMap<string, Signal>;
  readonly #trigger: Signal;
  readonly #captured?: Signal;
  readonly #series: Map<string, unknown[]>;
  readonly #unsubscribe?: () => void;
  #capturedBefore: number;

  /** `fail` hears of an exposure that cannot be read. */
  constructor(name: string, signals: Signals, fail: (thrown: unknown) => void, saved?: SavedDetector) {
    this.name = name;
    this.#series = new Map(saved?.series);
    this.#capturedBefore = saved?.capturedBefore ?? 0;
    this.#signals = signals.of(name);
    const { type } = this.#signals.values().next().value!.component;
    this.#trigger = this.#signals.get(type.trigger!)!;
    this.#captured = this.#signals.get("captured");
    this.exposures = saved?.exposures ?? (this.#captured ? this.#number("exposures") || 1 : 1);
    if (this.exposures === 1) return;
    this.#unsubscribe = this.#captured!.subscribe(() => {
      try {
        for (const [name, values] of this.#series) {
          if (values.push(this.#signals.get(name)!.read()) > this.exposures) values.shift();
        }
      } catch (thrown) {
        fail(thrown);
      }
    });
  }

  /** Nanoseconds after an exposure in which it takes no trigger. */
  get deadTime(): number {
    return Math.round(this.#number("dead_time") * NS_PER_SECOND);
  }

  /** Nanoseconds that a trigger should take; undefined for a detector that does not say. */
  get busyTime(): number | undefined {
    const { exposure, dead_time, period } = this.#trigger.component.params as Record<string, number>;
    const time = this.exposures * Math.max(period, exposure + dead_time);
    return Number.isFinite(time) ? time : undefined;
  }

  /** The exposures of the latest trigger that never arrived. */
  get missing(): number {
    return this.#captured ? Math.max(0, this.exposures - (this.#number("captured") - this.#capturedBefore)) : 0;
  }

  /** A list that holds the signal's value after each exposure of the latest trigger. */
  seriesOf(signal: Signal): readonly unknown[] {
    if (!this.#series.has(signal.name)) this.#series.set(signal.name, Array(this.exposures).fill(signal.read()));
    return this.#series.get(signal.name)!;
  }

  trigger(): Wait {
    this.#capturedBefore = this.#number("captured");
    this.#trigger.write(true);
    return { write: this.#trigger.address };
  }

  save(): SavedDetector {
    return { exposures: this.exposures, capturedBefore: this.#capturedBefore, series: this.#series };
  }

  /** When a scan is `cutShort`, this ends an exposure under way, but not an acquisition that runs by itself. */
  unstage(cutShort: boolean): void {
    this.#unsubscribe?.();
    const acquire = this.#signals.get("acquire");
    if (cutShort && acquire?.read() === true && this.#signals.get("continuous")?.read() !== true) acquire.write(false);
  }

  #number(name: string): number {
    return Number(this.#signals.get(name)?.read() ?? 0);
  }
}
