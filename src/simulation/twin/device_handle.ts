import { readingsUnder } from "../../acquisition/mod.ts";
import { InputError, suggest } from "../../spec/mod.ts";
import type { Simulation } from "../simulation.ts";
import type { Reading, SignalHandle } from "./signal_handle.ts";

type Readings = Record<string, Reading<unknown>>;

/** A device with all that lies under it: `stage` holds `stage.x`, and `channel` holds `channel.1`. */
export class DeviceHandle {
  readonly name: string;
  readonly #simulation: Simulation;
  readonly #handleOf: (address: string) => SignalHandle<unknown>;
  /** The running components at or under this name. */
  readonly #members: readonly string[];

  /** Throws an InputError if nothing has that name. */
  constructor(name: string, simulation: Simulation, handleOf: (address: string) => SignalHandle<unknown>) {
    const { spec, kernel, signals } = simulation;
    this.name = name;
    this.#simulation = simulation;
    this.#handleOf = handleOf;
    this.#members = [...spec.components.keys()]
      .filter((other) => kernel.components.has(other) && (other === name || other.startsWith(`${name}.`)));
    if (this.#members.length > 0) return;
    // For one that is switched off, this says so.
    if (spec.components.has(name)) signals.get(name);
    const depth = name.split(".").length;
    const peers = new Set(Array.from(spec.components.keys(), (other) => other.split(".", depth).join(".")));
    throw new InputError(`there is no device "${name}"`, suggest(name, peers, "Devices"));
  }

  /** By the last part of their names; in a vector, by their numbers. */
  get children(): Map<string, DeviceHandle> {
    const keys = this.#members.filter((name) => name !== this.name).map((name) =>
      name.slice(this.name.length + 1).split(".")[0]
    );
    return new Map(Array.from(new Set(keys), (key) => [key, this.child(key)]));
  }

  child(key: string | number): DeviceHandle {
    return new DeviceHandle(`${this.name}.${key}`, this.#simulation, this.#handleOf);
  }

  /** One of its own signals, or with a path such as "x.velocity" one further down. */
  signal<Value = number>(path: string): SignalHandle<Value> {
    return this.#handleOf(`${this.name}.${path}`) as SignalHandle<Value>;
  }

  /** The readings that are worth plotting: each device's main one. */
  get hints(): string[] {
    return this.#readings().filter((name) => this.#members.includes(name));
  }

  /** What a scan would store, as it is now. */
  read(): Readings {
    return this.#readAll(this.#readings());
  }

  /** The settings: what changes seldom, and is stored once for a scan. */
  readConfiguration(): Readings {
    const { signals } = this.#simulation;
    return this.#readAll(
      this.#members.flatMap((name) => Object.keys(signals.configurationOf(name)).map((key) => `${name}.${key}`)),
    );
  }

  #readings(): string[] {
    const { spec, types } = this.#simulation;
    return readingsUnder(this.name, spec.components, types);
  }

  #readAll(addresses: readonly string[]): Readings {
    return Object.fromEntries(addresses.map((address) => [address, this.#handleOf(address).reading()]));
  }
}
