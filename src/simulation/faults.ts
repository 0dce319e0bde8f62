import { checkFault } from "../signals/mod.ts";
import { type FaultSpec, InputError, Problems } from "../spec/mod.ts";
import type { ListenerFault } from "./listener.ts";
import type { Simulation } from "./simulation.ts";

const MOST_FAULTS = 10_000;

export interface Fault {
  readonly id: number;
  readonly spec: FaultSpec;
  /** Virtual nanoseconds; undefined until it begins. */
  readonly since?: number;
}

interface Entry extends Fault {
  since?: number;
  callOff?: () => void;
  mend?: () => void;
}

/** The faults of a simulation that have begun or are still to come. They act through signals and listeners alone. */
export class Faults {
  readonly #simulation: Simulation;
  readonly #entries = new Map<number, Entry>();
  /** Where faults overlap on one thing, each with its value and after the value that it has without any. */
  readonly #layers = new Map<string, { value: unknown }[]>();
  #lastId = 0;

  constructor(simulation: Simulation) {
    this.#simulation = simulation;
  }

  get list(): Fault[] {
    return Array.from(this.#entries.values(), ({ id, spec, since }) => ({ id, spec, since }));
  }

  /** Checks a fault that comes while the simulation runs, and schedules it. Throws an InputError. */
  inject(spec: FaultSpec): Fault {
    const { spec: { components }, types, kernel, clock } = this.#simulation;
    const problems = new Problems();
    clock.catchUp();
    checkFault(spec, components, types, problems);
    if ((spec.at ?? Infinity) < kernel.time) {
      problems.error(spec.place, "the fault's time has passed", 'Leave out "at" to begin now.');
    }
    if (this.#entries.size >= MOST_FAULTS) problems.error(spec.place, `there are ${MOST_FAULTS} faults already`);
    if (problems.all.length > 0) throw new InputError(problems.all);
    // A signal that cannot be read fails this call, rather than the run when the fault begins.
    if (spec.kind === "freeze") this.#simulation.signals.get(spec.target).read();
    return this.schedule(spec);
  }

  /** For a fault that has been checked. It begins after the tick at its time. */
  schedule(spec: FaultSpec): Fault {
    const { kernel } = this.#simulation;
    const entry: Entry = { id: ++this.#lastId, spec };
    this.#entries.set(entry.id, entry);
    entry.callOff = kernel.alarm(spec.at ?? kernel.time, () => {
      entry.since = kernel.time;
      entry.mend = this.#begin(spec);
      if (spec.for !== undefined) entry.callOff = kernel.alarm(kernel.time + spec.for, () => this.clear(entry.id));
    });
    return { id: entry.id, spec };
  }

  /** Ends a fault, or calls it off. False if there is none of that id. */
  clear(id: number): boolean {
    const entry = this.#entries.get(id);
    entry?.callOff?.();
    entry?.mend?.();
    return this.#entries.delete(id);
  }

  #begin({ kind, target, value, every = 1, delay }: FaultSpec): () => void {
    const { signals, listeners } = this.#simulation;
    if (kind === "freeze" || kind === "force" || kind === "beam_loss") {
      const signal = signals.get(target);
      return signal.force(kind === "freeze" ? structuredClone(signal.read()) : kind === "force" ? value : 0);
    }
    if (kind === "stall" || kind === "drop_frames") {
      const signal = signals.of(target).get(kind === "stall" ? "fault" : "drop_every")!;
      return this.#layer(
        signal.address,
        signal.read(),
        kind === "stall" ? kind : every,
        (value) => signal.write(value),
      );
    }
    return this.#layer(`listeners of ${target}`, undefined, { kind, delay }, (fault) => {
      for (const listener of listeners) if (listener.device === target) listener.impair?.(fault as ListenerFault);
    });
  }

  #layer(key: string, sound: unknown, value: unknown, apply: (value: unknown) => void): () => void {
    const layers = this.#layers.get(key) ?? [{ value: sound }];
    const layer = { value };
    this.#layers.set(key, layers);
    layers.push(layer);
    apply(value);
    return () => {
      layers.splice(layers.indexOf(layer), 1);
      if (layers.length === 1) this.#layers.delete(key);
      apply(layers.at(-1)!.value);
    };
  }
}
