import { type Component, type Device, deviceFailure, type Kernel } from "../kernel/mod.ts";
import { type ComponentSpec, describeFailure, InputError } from "../spec/mod.ts";
import { type SignalDescription, signalsOf } from "./describe.ts";
import { Signal } from "./signal.ts";

export type SignalEvent = { readonly write: string; readonly value: unknown } | { readonly interrupt: string };

/** What the layers above learn of writes from outside. */
export interface WriteHooks {
  /** While true, writes are the system's own doing, and no hook is called. */
  inside: boolean;
  /** Brings the clock up to date, so that the write gets the right time. */
  beforeWrite?(): void;
  afterWrite?(event: SignalEvent): void;
}

const isWatched = ({ watched }: Signal): boolean => watched;

/** The signals of one component. It watches the component only while someone waits for one of them. */
export class SignalOwner {
  readonly component: Component;
  readonly signals: ReadonlyMap<string, Signal>;
  readonly #kernel: Kernel;
  readonly #hooks: WriteHooks;
  /** Not a Set: one that is filled and emptied at every point of a scan litters the old generation with its tables. */
  #watched: readonly Signal[] = [];
  #descriptions!: ReadonlyMap<string, SignalDescription>;
  #describedParams: unknown;

  constructor(component: Component, kernel: Kernel, hooks: WriteHooks) {
    this.component = component;
    this.#kernel = kernel;
    this.#hooks = hooks;
    // The descriptions are not kept yet, since a signal that is only read never needs its own.
    const described = signalsOf(component.type, this.spec);
    this.signals = new Map(Array.from(described, ([name, about]) => [name, new Signal(this, about)]));
  }

  /** The component's spec with its settings as they are now. */
  get spec(): ComponentSpec {
    return { ...this.component.spec, params: this.component.params };
  }

  describe(name: string): SignalDescription {
    return this.#describeAll().get(name)!;
  }

  /** Runs a device's own reading code. */
  ask<Answer>(question: (device: Device) => Answer): Answer {
    try {
      return this.component.act(question);
    } catch (cause) {
      throw deviceFailure(this.component.name, this.#kernel.time, cause);
    }
  }

  /** Runs a device's own writing code, and has the device updated. */
  change(signal: Signal, write: (device: Device) => void): void {
    this.#prepare();
    try {
      this.component.act(write);
    } catch (cause) {
      throw cause instanceof InputError ? cause : new InputError(`${signal.address}: ${describeFailure(cause)}`);
    }
    this.#kernel.interrupt(this.component);
  }

  /** Holds the signal's output, if it is one, at a value; undefined lets it go. */
  force(signal: Signal, value: unknown): void {
    this.#prepare();
    const port = this.component.portOf(signal.name);
    if (port !== undefined) this.#kernel.force(port, value);
    this.soon(() => signal.publish());
  }

  /** Calls back after a tick at the present time. */
  soon(callback: () => void): void {
    this.#kernel.alarm(this.#kernel.time, callback);
  }

  refresh(): void {
    this.#prepare();
    this.#kernel.interrupt(this.component);
    this.tell({ interrupt: this.component.name });
  }

  tell(event: SignalEvent): void {
    if (!this.#hooks.inside) this.#hooks.afterWrite?.(event);
  }

  watch(signal: Signal): void {
    if (!this.#watched.includes(signal)) this.#watched = [...this.#watched, signal];
    this.#kernel.watch(this.component, this.#afterUpdate);
  }

  // Subscribers hear of a write's effects before the writer hears that it is done.
  readonly #afterUpdate = (): void => {
    for (const signal of this.#watched) signal.publish();
    // A write that came after this update has not been acted on yet.
    if (this.#kernel.isInterrupted(this.component)) return;
    const endings = [];
    for (const signal of this.#watched) {
      const ending = signal.settle();
      if (ending) endings.push(ending);
    }
    if (!this.#watched.every(isWatched)) this.#watched = this.#watched.filter(isWatched);
    if (this.#watched.length === 0) this.#kernel.watch(this.component, undefined);
    for (const end of endings) end();
  };

  #prepare(): void {
    if (!this.#hooks.inside) this.#hooks.beforeWrite?.();
  }

  #describeAll(): ReadonlyMap<string, SignalDescription> {
    if (this.#describedParams !== this.component.params) {
      this.#describedParams = this.component.params;
      this.#descriptions = signalsOf(this.component.type, this.spec);
    }
    return this.#descriptions;
  }
}
