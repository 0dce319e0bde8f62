import { type Scan, toScanSpec } from "../../acquisition/mod.ts";
import { limitsSchema, thresholdsSchema, toFaultSpec } from "../../signals/mod.ts";
import { checked, InputError, z } from "../../spec/mod.ts";
import { LineFile, providers } from "../../storage/mod.ts";
import { restoreSettings, saveSettings } from "../settings.ts";
import type { Simulation } from "../simulation.ts";
import { derivedBackend, deviceBackend, type MadeSignalOptions, softBackend } from "./backends.ts";
import { type Addresses, connect, type Connected } from "./connect.ts";
import { Detector, type DetectorOptions } from "./detector.ts";
import { DeviceHandle } from "./device_handle.ts";
import { Driver } from "./driver.ts";
import { Flyer } from "./flyer.ts";
import { type Duration, nanoseconds, Operation, type WaitOptions } from "./operation.ts";
import { checkOptions } from "./options.ts";
import { type AnyHandle, SignalHandle } from "./signal_handle.ts";

type Plain = Readonly<Record<string, unknown>>;

const MADE_SIGNAL_KEYS = ["name", "description", "units", "precision", "limits", "alarms"];
const MADE_SIGNAL_SCHEMAS = { limits: limitsSchema, alarms: thresholdsSchema };

/** The paths of a scan's files, and the points that a fly scan missed. */
export interface ScanResult {
  readonly nexus: string;
  readonly documents: string;
  readonly lost: number;
}

/** A scan under way. */
export interface RunningScan {
  readonly points: number;
  pause(): void;
  resume(): void;
  abort(reason?: string): void;
  /** Lets time pass until it ends, and tells the paths of its files. Rejects if it fails or is aborted. */
  complete(): Promise<ScanResult>;
}

/**
 * A running system in a program's hands. Time passes only while the program awaits it, and then as fast as it can.
 * An address is `DEVICE.SIGNAL`, or `DEVICE` for its main reading and its setpoint.
 */
export class Twin {
  /** What the files were warned about. */
  readonly warnings: readonly string[];
  readonly #simulation: Simulation;
  readonly #driver: Driver;

  constructor(simulation: Simulation, warnings: readonly string[]) {
    this.warnings = warnings;
    this.#simulation = simulation;
    this.#driver = new Driver(simulation);
  }

  /** Virtual seconds since the start. */
  get time(): number {
    return this.#driver.seconds;
  }

  /** The value now. A frame comes as `{ shape, dtype, data }`. */
  read<Value = number>(address: string): Value {
    return this.signal<Value>(address).read();
  }

  /** Writes, and lets the change cross the wires. No time passes. */
  async write(address: string, value: unknown): Promise<void> {
    this.#simulation.signals.get(address, "move").write(value);
    await this.#driver.sleep(0);
  }

  /** Writes, and lets time pass until the move, or whatever the write began, is over. */
  async set(address: string, value: unknown, options?: WaitOptions): Promise<void> {
    await this.signal<unknown>(this.#simulation.signals.get(address, "move").address).set(value, options);
  }

  async advance(duration: Duration): Promise<void> {
    await this.#driver.sleep(nanoseconds(duration));
  }

  signal<Value = number>(address: string): SignalHandle<Value> {
    const { signals } = this.#simulation;
    return new SignalHandle(
      deviceBackend(signals, signals.get(address), () => signals.get(address, "move")),
      this.#driver,
    );
  }

  /** Handles for a whole tree of addresses, or one error that shows all that are wrong. */
  connect<const Tree extends Addresses>(tree: Tree): Connected<Tree> {
    return connect(tree, (address) => this.signal(address));
  }

  device(name: string): DeviceHandle {
    return new DeviceHandle(name, this.#simulation, (address) => this.signal(address));
  }

  /** A signal that belongs to no device. With a schema, writes are checked. */
  softSignal<Value>(
    initial: Value,
    options: MadeSignalOptions & { schema?: z.ZodType<Value> } = {},
  ): SignalHandle<Value> {
    checkOptions("softSignal", options, [...MADE_SIGNAL_KEYS, "schema"], MADE_SIGNAL_SCHEMAS);
    return new SignalHandle(softBackend(initial, options), this.#driver);
  }

  /** A signal that `read` computes from the signals `from`, and that `write` sets through them. */
  derivedSignal<Value = number>(
    options: MadeSignalOptions & {
      readonly from: readonly AnyHandle[];
      read?(): Value;
      write?(value: Value): Operation | readonly Operation[];
    },
  ): SignalHandle<Value> {
    checkOptions("derivedSignal", options, [...MADE_SIGNAL_KEYS, "from", "read", "write"], {
      ...MADE_SIGNAL_SCHEMAS,
      from: z.array(z.unknown()),
    });
    const { from = [], read, write, ...about } = options;
    const writeAll = write && ((value: unknown): Operation[] =>
      this.#driver.allOrNone(() => {
        const operations = [write(value as Value)].flat();
        if (operations.every((one) => one instanceof Operation)) return operations;
        throw new InputError("write must return the operations that it begins", "Use the handles' set, without await.");
      }));
    return new SignalHandle(derivedBackend(from.map(SignalHandle.backendOf), read, writeAll, about), this.#driver);
  }

  detector(name: string, options: DetectorOptions = {}): Detector {
    checkOptions("detector", options, ["path", "writer"]);
    const { path, writer } = options;
    if (path !== undefined && typeof path !== "function") {
      throw new InputError(
        "path must be a function",
        'For example: providers.inFolder("frames", providers.uuidName()).',
      );
    }
    const numbered = providers.inFolder(this.#simulation.out, providers.countingName(name.replaceAll("/", "_")));
    return new Detector(name, this.#driver, path ?? numbered, writer);
  }

  flyer(motor: string): Flyer {
    return new Flyer(motor, this.#driver);
  }

  /** Runs a scan, given as in a file's `scans:`, and tells the paths of its files. */
  async scan(scan: Plain): Promise<ScanResult> {
    return await (await this.startScan(scan)).complete();
  }

  async startScan(scan: Plain): Promise<RunningScan> {
    const running = await this.#simulation.startScans([checked(scan, toScanSpec)]) as Scan;
    return {
      get points(): number {
        return running.points;
      },
      pause: () => running.pause(),
      resume: () => running.resume(),
      abort: (reason = "aborted") => running.abort(reason),
      complete: () =>
        this.#driver.wait(running.status).then(
          () => ({ nexus: running.files!.nexus, documents: running.files!.documents, lost: running.lost }),
          (thrown) => Promise.reject(running.error ?? thrown),
        ),
    };
  }

  /** Saves every writable signal, or those under one device, to a new YAML file. */
  saveSettings(path: string, device?: string): void {
    saveSettings(this.#simulation.signals, new LineFile(path), device && this.device(device).name);
  }

  /** Lets time pass until every motor is back where the file has it. */
  async restoreSettings(path: string, device?: string): Promise<void> {
    await this.#driver.wait(restoreSettings(this.#simulation.signals, path, device));
    await this.#driver.sleep(0);
  }

  /** Injects a fault, given as in a file's `faults:`. Disposing of the result clears it. */
  async fault(fault: Plain): Promise<Disposable> {
    const { faults } = this.#simulation;
    const { id } = faults.inject(checked(fault, toFaultSpec));
    await this.#driver.sleep(0);
    return { [Symbol.dispose]: () => void faults.clear(id) };
  }

  /** For tests: the signal reads `value`, on its wires too, until the result is disposed of. */
  force(address: string, value: unknown): Promise<Disposable> {
    return this.fault({ kind: "force", target: address, value });
  }

  /** For tests: a list that grows with each write to the signal, from anywhere. */
  recordWrites(address: string): { readonly time: number; readonly value: unknown }[] & Disposable {
    const writes: { time: number; value: unknown }[] = [];
    const stop = this.#simulation.signals.get(address, "move").onWrite((value) =>
      writes.push({ time: this.time, value })
    );
    return Object.defineProperty(writes, Symbol.dispose, { value: stop }) as typeof writes & Disposable;
  }

  /** For tests: writes to the signal take effect, but do not end until the result is disposed of. */
  holdWrites(address: string): Disposable {
    return { [Symbol.dispose]: this.#simulation.signals.get(address, "move").holdWrites() };
  }

  /** Ends its external programs, if it has any. Otherwise they end with this process. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#simulation.programs?.stop();
  }
}
