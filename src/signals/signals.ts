import type { DeviceType, Kernel } from "../kernel/mod.ts";
import type { ComponentSpec, Spec } from "../spec/mod.ts";
import { findSignal, type Role } from "./find_signal.ts";
import type { Signal } from "./signal.ts";
import { SignalOwner, type WriteHooks } from "./signal_owner.ts";

/** All the signals of a running system, made as they are asked for. */
export class Signals {
  readonly hooks: WriteHooks = { inside: false };
  readonly #kernel: Kernel;
  readonly #spec: Spec;
  readonly #types: ReadonlyMap<string, DeviceType>;
  readonly #owners = new Map<string, SignalOwner>();
  readonly #byAddress = new Map<string, Signal>();

  constructor(kernel: Kernel, spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    this.#kernel = kernel;
    this.#spec = spec;
    this.#types = types;
  }

  /** `DEVICE.SIGNAL`, or the signal that stands for `DEVICE` in this role. Throws an InputError for an unknown one. */
  get(address: string, role: Role = "main"): Signal {
    let found = this.#byAddress.get(address);
    if (!found) {
      const { component, signal } = findSignal({ name: address }, role, this.#spec.components, this.#types);
      found = this.of(component.name).get(signal.name)!;
      if (found.address === address) this.#byAddress.set(address, found);
    }
    return found;
  }

  /** The signals of a component that is running, by name. */
  of(component: string): ReadonlyMap<string, Signal> {
    return this.#ownerOf(component).signals;
  }

  /** Has a component updated now. */
  interrupt(component: string): void {
    this.#ownerOf(component).refresh();
  }

  /** Tells a component to stop, if it has a signal for that. */
  stop(component: string): void {
    const signal = this.of(component).get("stop");
    if (signal?.description.writable && signal.description.schema.safeParse(true).success) signal.write(true);
  }

  /** For a scan or a fault: its writes follow from what went before, so a journal leaves them out. */
  fromInside<Result>(work: () => Result): Result {
    const { inside } = this.hooks;
    this.hooks.inside = true;
    try {
      return work();
    } finally {
      this.hooks.inside = inside;
    }
  }

  #ownerOf(component: string): SignalOwner {
    let owner = this.#owners.get(component);
    if (!owner) {
      owner = new SignalOwner(this.#kernel.components.get(component)!, this.#kernel, this.hooks);
      this.#owners.set(component, owner);
    }
    return owner;
  }

  /** A component's settings as they read now, by signal name. */
  configurationOf(component: string): Record<string, unknown> {
    const settings = [...this.of(component).values()].filter(({ description }) => description.origin === "setting");
    return Object.fromEntries(settings.map((signal) => [signal.name, signal.read()]));
  }

  /** In file order. */
  *[Symbol.iterator](): Iterator<Signal> {
    for (const { name, unavailable } of this.#spec.components.values()) if (!unavailable) yield* this.of(name).values();
  }

  /** The components with their settings as they are now. */
  presentComponents(): Map<string, ComponentSpec> {
    return new Map(Array.from(this.#spec.components, ([name, spec]) => {
      const params = this.#kernel.components.get(name)?.params;
      return [name, params ? { ...spec, params } : spec];
    }));
  }
}
