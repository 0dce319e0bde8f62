import { planScan, Scan, type ScanPlan } from "../acquisition/mod.ts";
import { writeNative } from "../config/mod.ts";
import { type DeviceType, Kernel } from "../kernel/mod.ts";
import { Signals } from "../signals/mod.ts";
import { formatDuration, InputError, Problems, type ScanSpec, type Spec } from "../spec/mod.ts";
import { loadHdf5 } from "../storage/mod.ts";
import { Clock, type RunOptions } from "./clock.ts";
import { Faults } from "./faults.ts";
import type { Listener } from "./listener.ts";

/** Enough for a list in a browser; the files of earlier ones stay on disk. */
const SCANS_KEPT = 100;

/** Wall milliseconds after which those who follow a scan's files see its new points. */
const FLUSH_EVERY = 250;

export interface SimulationOptions {
  readonly types: ReadonlyMap<string, DeviceType>;
  /** The folder for scan files. */
  readonly out: string;
  /** Threads that make frames; by default as many as pay. */
  readonly workers?: number;
}

/** A Spec brought to life: its kernel, signals, clock and scans. */
export class Simulation {
  readonly spec: Spec;
  readonly types: ReadonlyMap<string, DeviceType>;
  readonly kernel: Kernel;
  readonly signals: Signals;
  readonly clock: Clock;
  /** The latest scans, oldest first. Only the last can be under way. */
  readonly scans: Scan[] = [];
  /** Each is called as a scan starts. */
  readonly scanListeners: Set<(scan: Scan) => void> = new Set();
  /** What the outside can connect to. Whoever opens one adds it, and closes it. */
  readonly listeners: Listener[] = [];
  readonly faults: Faults = new Faults(this);
  /** The folder for scan files. */
  readonly out: string;
  readonly #workers?: number;

  constructor(spec: Spec, { types, out, workers }: SimulationOptions) {
    this.spec = spec;
    this.types = types;
    this.out = out;
    this.#workers = workers;
    this.kernel = new Kernel(spec, types);
    this.signals = new Signals(this.kernel, spec, types);
    this.clock = new Clock(this.kernel);
    this.signals.hooks.beforeWrite = () => this.clock.catchUp();
    for (const fault of spec.faults) this.faults.schedule(fault);
  }

  get activeScan(): Scan | undefined {
    const last = this.scans.at(-1);
    return last?.outcome ? undefined : last;
  }

  /**
   * Starts the first scan now, and each further one at the instant that the one before succeeds.
   * Throws an InputError if the first cannot run. The clock has to run for anything to happen.
   */
  async startScans(specs: readonly ScanSpec[]): Promise<Scan | undefined> {
    if (specs.length === 0) return undefined;
    await loadHdf5();
    this.clock.catchUp();
    return this.#start(specs, 0);
  }

  /** Runs the clock. A scan that can never end fails, and so does one under way when the run does. */
  async run(options: RunOptions = {}): Promise<void> {
    const flusher = setInterval(() => this.activeScan?.flush(), FLUSH_EVERY);
    try {
      await this.clock.run(options);
    } catch (thrown) {
      this.activeScan?.fail(thrown);
      throw thrown;
    } finally {
      clearInterval(flusher);
    }
    const ranDry = options.until === undefined && !options.signal?.aborted && !options.done?.();
    if (ranDry && !this.activeScan?.paused) {
      this.activeScan?.fail(`at ${formatDuration(this.kernel.time)} it waits for a device that has nothing left to do`);
    }
  }

  #start(specs: readonly ScanSpec[], index: number): Scan {
    if (this.activeScan) throw new InputError("a scan is under way", "Wait for it, or abort it.");
    const replan = (origins?: readonly number[]): ScanPlan => {
      const problems = new Problems();
      const plan = planScan(
        specs[index],
        this.signals.presentComponents(),
        this.types,
        problems,
        origins,
        this.spec.wires,
      );
      if (!plan) throw new InputError(problems.errors);
      return plan;
    };
    const config = (): string =>
      writeNative({ ...this.spec, components: this.signals.presentComponents(), scans: [specs[index]] }, this.types);
    const scan = new Scan(replan(), this.kernel, this.signals, {
      out: this.out,
      workers: this.#workers,
      seed: this.spec.seed,
      replan,
      config,
    });
    if (this.scans.push(scan) > SCANS_KEPT) this.scans.shift();
    for (const listener of this.scanListeners) listener(scan);
    scan.status.onDone(({ failure }) => {
      if (failure === undefined && index + 1 < specs.length) this.#start(specs, index + 1);
    });
    return scan;
  }
}
