import { addressFrom } from "../../config/mod.ts";
import { carriesFrames, isFrame, isIntegerSchema, type Signal, type Status } from "../../signals/mod.ts";
import type { Simulation } from "../../simulation/mod.ts";

/** In tickit a value that a client has set is a float from then on. */
const setByClients = new WeakSet<Signal>();

/** The signals that one device's protocol can name, and the clock that they change by. */
export class DeviceSignals {
  readonly simulation: Simulation;
  readonly device: string;
  readonly #found = new Map<string, Signal>();

  constructor(simulation: Simulation, device: string) {
    this.simulation = simulation;
    this.device = device;
  }

  get(name: string): Signal {
    let signal = this.#found.get(name);
    if (!signal) {
      const { signals, spec } = this.simulation;
      this.#found.set(name, signal = signals.get(addressFrom(this.device, name, spec.components)));
    }
    return signal;
  }

  /** The signal's value, with a frame as its shape and type. */
  read(name: string): unknown {
    const signal = this.get(name);
    const value = signal.read();
    return isFrame(value) && carriesFrames(signal.description) ? { shape: value.shape, dtype: value.dtype } : value;
  }

  /** Whether Python would hold the signal's number as an int. */
  isInteger(signal: Signal): boolean {
    return signal.component.spec.integers?.includes(signal.name) === true && !setByClients.has(signal) ||
      isIntegerSchema(signal.description.schema);
  }

  write(name: string, value: unknown): Status {
    const signal = this.get(name);
    const status = signal.write(value);
    setByClients.add(signal);
    return status;
  }

  /** Has a device updated at the present time. */
  interrupt(device = this.device): void {
    this.simulation.signals.interrupt(device);
  }

  /** Ends after the updates that the writes so far have asked for. */
  updated(): Promise<void> {
    const { kernel } = this.simulation;
    return new Promise((resolve) => kernel.alarm(kernel.time, resolve));
  }
}
