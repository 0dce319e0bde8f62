import { type DetectorWriter, Hdf5Writer, StandardDetector, type TriggerInfo } from "../../acquisition/mod.ts";
import { loadHdf5, type PathProvider } from "../../storage/mod.ts";
import type { Driver } from "./driver.ts";
import type { Operation } from "./operation.ts";

export interface DetectorOptions {
  /** Where each file goes; by default numbered files in the folder for scans. */
  readonly path?: PathProvider;
  /** In place of the HDF5 writer. */
  readonly writer?: DetectorWriter;
}

/** A detector with a file of its own, driven step by step as bluesky drives one. */
export class Detector implements AsyncDisposable {
  readonly #detector: StandardDetector;
  readonly #driver: Driver;

  constructor(name: string, driver: Driver, path: PathProvider, writer: DetectorWriter = new Hdf5Writer(path)) {
    const { kernel, signals } = driver.simulation;
    this.#detector = new StandardDetector(name, kernel, signals, writer);
    this.#driver = driver;
  }

  /** Exposures that have been written, divided by the multiplier. */
  get index(): number {
    return this.#detector.index;
  }

  /** Triggers that came while it was busy or dead, since it was staged. */
  get lost(): number {
    return this.#detector.lost;
  }

  /** Makes it idle and ready for a new file. */
  async stage(): Promise<void> {
    await loadHdf5();
    await this.#driver.wait(this.#detector.stage());
  }

  /** Sets how it is triggered, and opens the file. With an external trigger it is armed from now on. */
  async prepare(info: TriggerInfo = {}): Promise<void> {
    await this.#driver.wait(this.#detector.prepare(info));
  }

  /** Takes one event. Without `prepare`, it keeps its own exposure and number of exposures. */
  trigger(): Operation {
    this.#detector.kickoff(true);
    return this.complete();
  }

  /** Starts the next of the prepared series. */
  async kickoff(): Promise<void> {
    this.#detector.kickoff(false);
    await this.#driver.sleep(0);
  }

  /** Ends when the series has been written. */
  complete(): Operation {
    const { status, gauge } = this.#detector.completion();
    return this.#driver.operation(status, this.#detector.name, {}, { gauge, stop: () => this.#detector.disarm() });
  }

  /** The data keys of an event-model descriptor. */
  describe(): Record<string, Record<string, unknown>> {
    return this.#detector.describe();
  }

  /** The `stream_resource` and `stream_datum` documents for what was written since the last call. */
  collect(descriptor = ""): [name: string, document: Record<string, unknown>][] {
    return this.#detector.collect(descriptor);
  }

  /** Disarms it, closes the file and puts its settings back. */
  async unstage(): Promise<void> {
    await this.#driver.wait(this.#detector.unstage());
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.unstage();
  }
}
