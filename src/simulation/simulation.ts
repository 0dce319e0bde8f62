import { planScan, type SavedScan, Scan, type ScanOptions, toScanSpec, writeScan } from "../acquisition/mod.ts";
import { writeNative } from "../config/mod.ts";
import { Programs } from "../coupling/mod.ts";
import { deviceFailure, type DeviceType, Kernel, type KernelSnapshot } from "../kernel/mod.ts";
import { Signals } from "../signals/mod.ts";
import {
  checked,
  formatDuration,
  InputError,
  NO_CHECKPOINTS,
  type Problem,
  Problems,
  type ScanSpec,
  type Spec,
} from "../spec/mod.ts";
import { claimScanFiles, loadHdf5, type ScanFiles } from "../storage/mod.ts";
import { Clock, type RunOptions } from "./clock.ts";
import { Faults, type SavedFaults } from "./faults.ts";
import type { Listener } from "./listener.ts";
import type { OutsideEvent } from "./outside.ts";

/** Enough for a list in a browser; the files of earlier ones stay on disk. */
const SCANS_KEPT = 100;

/** Wall milliseconds after which those who follow a scan's files see its new points. */
const FLUSH_EVERY = 250;

/** A client in a loop must not fill the disk with them. */
const MOST_WARNINGS = 1000;

export interface SimulationOptions {
  readonly types: ReadonlyMap<string, DeviceType>;
  /** The folder for scan files. */
  readonly out: string;
  /** Threads that make frames; by default as many as pay. */
  readonly workers?: number;
}

/** Of the scans that have ended: the points that they took, and those that they lost. */
export interface Tally {
  readonly points: number;
  readonly lost: number;
}

export interface SavedSimulation {
  readonly kernel: KernelSnapshot;
  readonly faults: SavedFaults;
  /** A checkpoint may lack it. */
  readonly tally?: Tally;
  /**
   * The scan under way and those that wait for it, and how far the first has come. One of the Spec's own is its index
   * there, since its positions may be many. Any other is as files write it.
   */
  readonly scans?: { readonly queue: readonly (number | Record<string, unknown>)[]; readonly first: SavedScan };
}

/** A Spec brought to life: its kernel, signals, clock and scans. */
export class Simulation {
  readonly spec: Spec;
  readonly types: ReadonlyMap<string, DeviceType>;
  readonly kernel: Kernel;
  readonly signals: Signals;
  readonly clock: Clock;
  /** Its external programs, if it has any. They start with the first run. */
  readonly programs?: Programs;
  /** The latest scans, oldest first. Only the last can be under way. */
  readonly scans: Scan[] = [];
  tally: Tally = { points: 0, lost: 0 };
  /** Each is called as a scan starts. */
  readonly scanListeners: Set<(scan: Scan) => void> = new Set();
  /** Each is told of what goes amiss without ending the run. */
  readonly warningListeners: Set<(warning: Problem) => void> = new Set();
  /** What the outside can connect to. Whoever opens one adds it, and closes it. */
  readonly listeners: Listener[] = [];
  readonly faults: Faults = new Faults(this);
  /** The folder for scan files. */
  readonly out: string;
  /** Told of all that is done to the run from outside. */
  onOutside?: (event: OutsideEvent) => void;
  /** Takes the files for a scan. One that carries on from a checkpoint has a number already. */
  claimFiles: (number?: number) => ScanFiles = (number) => claimScanFiles(this.out, number);
  /** Takes a checkpoint soon and tells its path, where the run keeps any. */
  requestCheckpoint?: () => Promise<string>;
  readonly #workers?: number;
  #warnings = 0;
  #queue: readonly ScanSpec[] = [];

  constructor(spec: Spec, { types, out, workers }: SimulationOptions) {
    this.spec = spec;
    this.types = types;
    this.out = out;
    this.#workers = workers;
    this.programs = Programs.of(spec, types, out);
    this.kernel = new Kernel(spec, this.programs?.types ?? types);
    this.signals = new Signals(this.kernel, spec, types);
    this.clock = new Clock(this.kernel, () => this.listeners.length > 0);
    this.signals.hooks.beforeWrite = () => this.clock.catchUp();
    this.signals.hooks.afterWrite = (event) => {
      this.onOutside?.(event);
      const disturbance = "write" in event && this.activeScan?.disturbanceBy(this.signals.get(event.write));
      if (disturbance) this.warn({ message: disturbance, hint: "Pause the scan first." });
    };
    for (const fault of spec.faults) this.faults.schedule(fault);
  }

  get activeScan(): Scan | undefined {
    const last = this.scans.at(-1);
    return last?.outcome ? undefined : last;
  }

  warn(warning: Omit<Problem, "severity">): void {
    if (++this.#warnings > MOST_WARNINGS) return;
    const hint = this.#warnings === MOST_WARNINGS ? "No further warning of this run is shown." : warning.hint;
    for (const listener of this.warningListeners) listener({ ...warning, hint, severity: "warning" });
  }

  /**
   * Starts the first scan now, and each further one at the instant that the one before succeeds.
   * Throws an InputError if the first cannot run. The clock has to run for anything to happen.
   */
  async startScans(specs: readonly ScanSpec[]): Promise<Scan | undefined> {
    if (specs.length === 0) return undefined;
    await loadHdf5();
    this.clock.catchUp();
    return this.startScansNow(specs);
  }

  /** The same, once HDF5 has been loaded. */
  startScansNow(specs: readonly ScanSpec[]): Scan {
    const scan = this.#start(specs);
    this.onOutside?.({ scans: specs.map(writeScan) });
    return scan;
  }

  /** Notes something that is about to be done to the run from outside, at the present time. */
  fromOutside(event: OutsideEvent): void {
    this.clock.catchUp();
    this.onOutside?.(event);
  }

  /** Between two ticks: all that decides the rest of the run. It shares the devices' data, so encode it at once. */
  save(): SavedSimulation {
    const scan = this.activeScan?.save();
    const own = this.spec.scans;
    const scans = scan &&
      { queue: this.#queue.map((one) => own.includes(one) ? own.indexOf(one) : writeScan(one)), first: scan };
    return { kernel: this.kernel.snapshot(), faults: this.faults.save(), tally: this.tally, scans };
  }

  /** Brings a new simulation of the same Spec to a saved one. `nexus` holds the points of the scan under way. */
  async restore({ kernel, faults, tally, scans }: SavedSimulation, nexus: string): Promise<void> {
    this.tally = tally ?? this.tally;
    this.kernel.restore(kernel, () => this.faults.restore(faults));
    for (const component of this.kernel.components.values()) {
      try {
        if (component.type.reopen && !this.kernel.delegated) await component.act(component.type.reopen);
      } catch (cause) {
        throw deviceFailure(component.name, kernel.time, cause);
      }
    }
    const specOf = (one: number | object): ScanSpec =>
      typeof one === "number" ? this.spec.scans[one] : checked(one, toScanSpec);
    const scan = scans && this.#start(scans.queue.map(specOf), { saved: scans.first, from: nexus });
    if (scan?.error) throw scan.error;
  }

  /** Runs the clock. A scan that can never end fails, and so does one under way when the run does. */
  async run(options: RunOptions = {}): Promise<void> {
    const flusher = setInterval(() => this.activeScan?.flush(), FLUSH_EVERY);
    try {
      await (this.programs ? this.#runWith(this.programs, options) : this.clock.run(options));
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

  async #runWith(programs: Programs, options: RunOptions): Promise<void> {
    programs.onFailure = () => this.clock.wake();
    await programs.start(this.kernel);
    const done = (): boolean => programs.failure !== undefined || options.done?.() === true;
    // The kernel would blame whichever device it was waiting for.
    await this.clock.run({ ...options, done }).catch((thrown) => Promise.reject(programs.failure ?? thrown));
    if (programs.failure) throw programs.failure;
  }

  #start(specs: readonly ScanSpec[], resume?: Omit<NonNullable<ScanOptions["resume"]>, "spec">): Scan {
    if (this.activeScan) throw new InputError("a scan is under way", "Wait for it, or abort it.");
    const [spec, ...later] = specs;
    const { signals, types } = this;
    const scan = new Scan(this.kernel, signals, {
      workers: this.#workers,
      seed: this.spec.seed,
      resume: resume && { ...resume, spec },
      claimFiles: (number) => this.claimFiles(number),
      onControl: (control) => this.fromOutside(control),
      // Without the checkpoints, so that taking them changes no byte of a scan's files.
      config: () =>
        writeNative({
          ...this.spec,
          components: signals.presentComponents(),
          scans: [spec],
          checkpoints: NO_CHECKPOINTS,
        }, types),
      plan: (origins) => {
        const problems = new Problems();
        const plan = planScan(spec, signals.presentComponents(), types, problems, origins, this.spec.wires);
        if (!plan) throw new InputError(problems.errors);
        return plan;
      },
    });
    this.#queue = specs;
    if (this.scans.push(scan) > SCANS_KEPT) this.scans.shift();
    scan.status.onDone(() => {
      this.tally = { points: this.tally.points + scan.points, lost: this.tally.lost + scan.lost };
    });
    for (const listener of this.scanListeners) listener(scan);
    scan.status.onDone(({ failure }) => failure === undefined && later.length > 0 && this.#start(later));
    return scan;
  }
}
