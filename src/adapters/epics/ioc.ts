import { tmpdir } from "node:os";
import { addressFrom } from "../../config/mod.ts";
import type { Signal, Status } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";
import {
  type ComponentSpec,
  describeFailure,
  type Place,
  recordPrefix,
  type SignalRecordSpec,
} from "../../spec/mod.ts";
import { AreaDetector } from "./area_detector/area_detector.ts";
import { CAMERA_SIGNALS } from "./area_detector/driver.ts";
import { Folders } from "./area_detector/folders.ts";
import { valueFor } from "./ca/conversions.ts";
import { Directory, type Entry } from "./directory.ts";
import { MOTOR_SIGNALS, type MotorRecords, motorRecords } from "./motor/motor_record.ts";
import type { Value } from "./pv.ts";
import { databaseEntry } from "./records/database_record.ts";
import { signalRecord } from "./records/signal_record.ts";

/** From 1970 to 1990, where EPICS's time begins. */
const EPOCH_SECONDS = 631_152_000;

/** What the prefix calls a device. A dot in a PV's name would begin a field. */
function stemOf({ name, epicsPrefix }: ComponentSpec): string | undefined {
  return epicsPrefix === undefined ? undefined : epicsPrefix + name.replaceAll(".", ":");
}

/** The records of a simulation's devices, under the names that its files and its prefix give them. */
export class Ioc {
  readonly directory: Directory = new Directory();
  /** Virtual time 0, in seconds since 1990. So at speed 1, time stamps keep to the wall clock. */
  readonly epoch: number;
  readonly #simulation: Simulation;
  readonly #folders: Folders;
  readonly #detectors: AreaDetector[] = [];

  /** `folders` are where clients may have files written, besides the simulation's own and the temporary one. */
  constructor(simulation: Simulation, folders: readonly string[] = []) {
    this.#simulation = simulation;
    this.#folders = new Folders([simulation.out, tmpdir(), ...folders]);
    this.epoch = (Date.now() - simulation.kernel.time / 1e6) / 1000 - EPOCH_SECONDS;
    const running = [...simulation.spec.components.values()].filter(({ unavailable }) => !unavailable);
    for (const component of running) this.#addDevice(component);
    for (const component of running) this.#addSignals(component);
  }

  get hasDetectors(): boolean {
    return this.#detectors.length > 0;
  }

  warn(message: string, at?: Place): void {
    this.#simulation.warn({ at, message });
  }

  /** A put that comes from a link. Nobody is there to be told of a refusal but the user. */
  put(name: string, value: Value): Status | void {
    const pv = this.directory.find(name);
    try {
      return pv?.write(
        valueFor(pv.field, typeof value === "object" ? Array.from<number | string>(value) : [value], "DOUBLE"),
      );
    } catch (thrown) {
      this.warn(`a link's put to ${name} was refused: ${describeFailure(thrown)}`);
    }
  }

  /** Closes the files that are being written. */
  close(): void {
    for (const detector of this.#detectors) detector.close();
  }

  #addDevice(component: ComponentSpec): void {
    const simulation = this.#simulation;
    const { name: device, epics, type, at } = component;
    const add = (name: string, entry: Entry): void => {
      const first = this.directory.add(name, entry);
      if (first) this.warn(`${device} is not served as ${name}, which is a PV of ${first.device}`, at);
    };
    const stem = stemOf(component);
    const own = [epics?.pv ?? [], epics?.aliases ?? []].flat();
    const has = (signals: readonly string[]): boolean =>
      signals.every((signal) => simulation.signals.of(device).has(signal));
    const names = [...own, ...stem === undefined ? [] : [stem]];

    if (type === "record") {
      const entry = databaseEntry(simulation, names[0], device);
      for (const name of [...names, ...stem === undefined ? [] : [`${stem}:value`]]) add(name, entry);
    } else if (names.length > 0 && has(MOTOR_SIGNALS)) {
      let made: MotorRecords | undefined;
      const motor = (): MotorRecords => made ??= motorRecords(simulation, names[0], device, this);
      const [main, able]: Entry[] = [{ device, make: () => motor().record }, { device, make: () => motor().able }];
      for (const name of names) {
        add(name, main);
        // A file that has a record of that name means its own.
        if (!simulation.spec.components.has(`${name}_able`)) add(`${name}_able`, able);
      }
    } else if (names.length > 0 && has(CAMERA_SIGNALS)) {
      const surroundings = {
        folders: this.#folders,
        find: (pv: string) => this.directory.find(pv),
        warn: (line: string) => this.warn(line, at),
      };
      const detector = new AreaDetector(simulation, device, surroundings, this.epoch);
      this.#detectors.push(detector);
      for (const [suffix, entry] of detector.entries()) {
        for (const name of names) add(`${name.replace(/:$/, "")}:${suffix}`, entry);
      }
    } else if (own.length > 0) {
      const entry = this.#ofSignal(device, undefined, { fields: epics!.fields });
      for (const name of own) add(name, entry);
    }

    for (const [record, spec] of Object.entries(epics?.records ?? {})) {
      add(recordPrefix(epics!) + record, this.#ofSignal(device, spec.signal, spec));
    }
  }

  /** A signal gives way to a device of the same name, as a hexapod's `x` does to its motor. */
  #addSignals(component: ComponentSpec): void {
    const { name: device, type } = component;
    const stem = stemOf(component);
    for (const signal of stem === undefined || type === "record" ? [] : this.#simulation.signals.of(device).keys()) {
      this.directory.add(`${stem}:${signal}`, this.#ofSignal(device, signal));
    }
  }

  /** Without a signal, it is the device's main one. */
  #ofSignal(device: string, signal?: string, spec?: Partial<SignalRecordSpec>): Entry {
    const { signals, spec: { components } } = this.#simulation;
    const find = (): Signal =>
      signal === undefined
        ? signals.get(device)
        : signals.of(device).get(signal) ?? signals.get(addressFrom(device, signal, components));
    return { device, signal, make: (name) => signalRecord(this.#simulation, name, find(), spec) };
  }
}
