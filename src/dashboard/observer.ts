import type { Scan } from "../acquisition/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import type { Problem } from "../spec/mod.ts";
import { ErrorLog } from "./error_log.ts";
import { Ration } from "./ration.ts";
import { Refusal } from "./route.ts";
import { Sampler } from "./sampler.ts";
import { SpeedMeter } from "./speed_meter.ts";

/** An open event stream. */
export interface Stream {
  /** On the wall clock: when its client last took something. */
  readAt: number;
  end(): void;
}

/** All that the routes know of one run, beyond the simulation itself. */
export class Observer {
  readonly simulation: Simulation;
  /** Tells a page that reconnects whether this is still the run that it was showing. */
  readonly run: string = crypto.randomUUID();
  readonly errors: ErrorLog;
  readonly speed: SpeedMeter;
  readonly sampler: Sampler;
  readonly rations = { frames: new Ration(), previews: new Ration() };
  readonly streams: Set<Stream> = new Set();
  lastRequestAt = -Infinity;
  readonly #closing = new AbortController();
  readonly #waits = new Set<() => void>();
  readonly #scanIds = new WeakMap<Scan, number>();
  #scansStarted = 0;

  constructor(simulation: Simulation) {
    this.simulation = simulation;
    this.errors = new ErrorLog(simulation.kernel);
    this.speed = new SpeedMeter(simulation);
    this.sampler = new Sampler(simulation, this.errors);
    simulation.scans.forEach(this.#noteScan);
    simulation.scanListeners.add(this.#noteScan);
    simulation.warningListeners.add(this.#noteWarning);
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  /** How many requests are waiting for the simulation. */
  get waits(): number {
    return this.#waits.size;
  }

  /** Counted from 1 in each run. A file's number will not do: a scan has none until it has been prepared. */
  idOf(scan: Scan): number {
    return this.#scanIds.get(scan)!;
  }

  /** Waits until `begin` calls back. Refuses if the run ends first. */
  until(begin: (done: () => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new Refusal(503, "the run has ended"));
      if (this.closed.aborted) return giveUp();
      this.#waits.add(giveUp);
      begin(() => {
        this.#waits.delete(giveUp);
        resolve();
      });
    });
  }

  /** Waits for a tick at the present time, which applies what has been written. */
  tick(): Promise<void> {
    const { kernel } = this.simulation;
    return this.until((done) => kernel.alarm(kernel.time, done));
  }

  /** Does the work when the ration allows. */
  async inTurn<Result>(ration: Ration, work: () => Result): Promise<Result> {
    while (ration.wait > 0) await this.until((done) => Deno.unrefTimer(setTimeout(done, ration.wait)));
    return ration.spend(work);
  }

  close(): void {
    this.#closing.abort();
    this.speed.stop();
    this.simulation.scanListeners.delete(this.#noteScan);
    this.simulation.warningListeners.delete(this.#noteWarning);
    for (const giveUp of this.#waits) giveUp();
  }

  readonly #noteWarning = ({ message }: Problem): void => this.errors.add(message);

  readonly #noteScan = (scan: Scan): void => {
    this.#scanIds.set(scan, ++this.#scansStarted);
    scan.status.onDone(() => scan.error && this.errors.add(`${scan.title}: ${scan.outcome!.reason}`));
  };
}
