import { toScanSpec } from "../acquisition/mod.ts";
import type { DeviceType } from "../kernel/mod.ts";
import { isFrame } from "../signals/mod.ts";
import { formatProblem, InputError, NS_PER_SECOND, parseDuration, Problems, sourced } from "../spec/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import { Driver } from "./driver.ts";
import { prepareSpec } from "./prepare_spec.ts";
import { Simulation } from "./simulation.ts";

export interface LoadOptions {
  /** In place of the files' seed. */
  readonly seed?: number;
  /** Your own kinds of device. */
  readonly devices?: readonly DeviceType[];
  /** Parameters to change, by `DEVICE.PARAM`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** The folder for scan files; `out` by default. */
  readonly out?: string;
}

/**
 * A running system in a program's hands. Time passes only while the program awaits it, and then as fast as it can.
 * An address is `DEVICE.SIGNAL`, or `DEVICE` for its main reading or its setpoint.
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
    return this.#simulation.kernel.time / NS_PER_SECOND;
  }

  /** The value now. A frame comes as `{ shape, dtype, data }`. */
  read<Value = number>(address: string): Value {
    const value = this.#simulation.signals.get(address).read();
    return structuredClone(
      isFrame(value) ? { shape: value.shape, dtype: value.dtype, data: pixelsOf(value) } : value,
    ) as Value;
  }

  /** Writes, and lets the change cross the wires. No time passes. */
  async write(address: string, value: unknown): Promise<void> {
    this.#simulation.signals.get(address, "move").write(value);
    await this.#driver.sleep(0);
  }

  /** Writes, and lets time pass until the move, or whatever the write began, is over. */
  async set(address: string, value: unknown): Promise<void> {
    await this.#driver.wait(this.#simulation.signals.get(address, "move").write(value));
  }

  /** Lets time pass: seconds, or text such as "250 ms". */
  async advance(duration: number | string): Promise<void> {
    const delay = parseDuration(duration);
    if (delay === undefined) {
      throw new InputError(`"${duration}" is not a duration`, 'Give seconds, or a unit as in "250 ms".');
    }
    await this.#driver.sleep(delay);
  }

  /** Runs a scan, given as in a file's `scans:`, and tells the paths of its files. */
  async scan(scan: Readonly<Record<string, unknown>>): Promise<{ nexus: string; documents: string }> {
    const problems = new Problems();
    const spec = toScanSpec(sourced(scan), problems);
    if (!spec) throw new InputError(problems.errors);
    const running = (await this.#simulation.startScans([spec]))!;
    await this.#driver.wait(running.status).catch((thrown) => Promise.reject(running.error ?? thrown));
    return { nexus: running.files!.nexus, documents: running.files!.documents };
  }
}

/** Loads files of any dialect, and gives the system as it is after time 0. The files' own scans are not run. */
export async function load(files: string | readonly string[], options: LoadOptions = {}): Promise<Twin> {
  const { seed, devices, set = {}, out = "out" } = options;
  const settings = Object.entries(set).map(([address, value]) => `${address}=${JSON.stringify(value)}`);
  const { spec, types, warnings } = prepareSpec([files].flat(), { seed, devices, settings });
  const twin = new Twin(new Simulation(spec, { types, out }), warnings.map(formatProblem));
  await twin.advance(0);
  return twin;
}
