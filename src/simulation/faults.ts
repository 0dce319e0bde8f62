import { checkFault, writeFault } from "../signals/mod.ts";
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

/** Checkpoints store this shape. The faults are in the order in which they began. */
export interface SavedFaults {
  readonly lastId: number;
  readonly entries: readonly Pick<Entry, "id" | "spec" | "since" | "found">[];
}

interface Layers {
  /** The value without any fault, and then that of each. */
  readonly values: { readonly value: unknown }[];
  apply(value: unknown): void;
}

const LISTENERS = "listeners of ";

interface Entry extends Fault {
  since?: number;
  /** What it found when it began: the value that it freezes, or a setting without any fault. */
  found?: unknown;
  callOff?: () => void;
  mend?: () => void;
}

/** The faults of a simulation that have begun or are still to come. They act through signals and listeners alone. */
export class Faults {
  readonly #simulation: Simulation;
  readonly #entries = new Map<number, Entry>();
  /** For each thing on which faults can overlap. */
  readonly #layers = new Map<string, Layers>();
  #lastId = 0;

  constructor(simulation: Simulation) {
    this.#simulation = simulation;
  }

  get list(): Fault[] {
    return Array.from(this.#entries.values(), ({ id, spec, since }) => ({ id, spec, since })).sort((a, b) =>
      a.id - b.id
    );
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
    this.#simulation.onOutside?.({ fault: writeFault(spec) });
    return this.schedule(spec);
  }

  /** For a fault that has been checked. It begins after the tick at its time. */
  schedule(spec: FaultSpec): Fault {
    const entry: Entry = { id: ++this.#lastId, spec };
    this.#add(entry);
    return { id: entry.id, spec };
  }

  /** Ends a fault, or calls it off. False if there is none of that id. */
  clear(id: number): boolean {
    if (!this.#entries.has(id)) return false;
    this.#simulation.fromOutside({ clear: id });
    this.#end(this.#entries.get(id)!);
    return true;
  }

  save(): SavedFaults {
    const entries = Array.from(
      this.#entries.values(),
      ({ id, spec: { place: _place, ...spec }, since, found }) => ({ id, spec, since, found }),
    );
    return { lastId: this.#lastId, entries: entries.sort((a, b) => (a.since ?? 0) - (b.since ?? 0)) };
  }

  /** In place of the Spec's, none of which has begun. The devices already have the settings that these gave them. */
  restore({ lastId, entries }: SavedFaults): void {
    for (const entry of this.#entries.values()) this.#end(entry);
    this.#lastId = lastId;
    for (const entry of entries) this.#add({ ...entry });
  }

  /** Has the faults under way act on listeners that were opened after they began. */
  reachListeners(): void {
    for (const [key, { values, apply }] of this.#layers) if (key.startsWith(LISTENERS)) apply(values.at(-1)!.value);
  }

  #add(entry: Entry): void {
    const { kernel, signals } = this.#simulation;
    const { id, spec } = entry;
    const begin = (): void => {
      entry.mend = signals.fromInside(() => this.#begin(entry));
      entry.since ??= kernel.time;
      if (spec.for !== undefined) entry.callOff = kernel.alarm(entry.since + spec.for, () => this.#end(entry), id);
    };
    this.#entries.set(id, entry);
    if (entry.since === undefined) entry.callOff = kernel.alarm(spec.at ?? kernel.time, begin, id);
    else begin();
  }

  #end(entry: Entry): void {
    entry.callOff?.();
    if (entry.mend) this.#simulation.signals.fromInside(entry.mend);
    this.#entries.delete(entry.id);
  }

  #begin(entry: Entry): () => void {
    const { signals, listeners } = this.#simulation;
    const { kind, target, value, every = 1, delay } = entry.spec;
    const fresh = entry.since === undefined;
    if (kind === "freeze" || kind === "force" || kind === "beam_loss") {
      const signal = signals.get(target);
      if (kind === "freeze" && fresh) entry.found = structuredClone(signal.read());
      return signal.force(kind === "freeze" ? entry.found : kind === "force" ? value : 0);
    }
    if (kind === "stall" || kind === "drop_frames") {
      const signal = signals.of(target).get(kind === "stall" ? "fault" : "drop_every")!;
      const given = kind === "stall" ? kind : every;
      if (fresh) entry.found = this.#layers.get(signal.address)?.values[0].value ?? signal.read();
      if (fresh) signal.write(given);
      return this.#layer(signal.address, entry.found, given, (value) => signal.write(value));
    }
    const impair = (fault: unknown): void => {
      for (const listener of listeners) {
        if (listener.device === target) listener.impair?.(fault as ListenerFault);
        listener.impairDevice?.(target, fault as ListenerFault);
      }
    };
    impair({ kind, delay });
    return this.#layer(LISTENERS + target, undefined, { kind, delay }, impair);
  }

  /** Notes a value that has been applied, and gives the way to take it back. */
  #layer(key: string, sound: unknown, value: unknown, apply: Layers["apply"]): () => void {
    const { values } = this.#layers.get(key) ?? { values: [{ value: sound }] };
    const layer = { value };
    this.#layers.set(key, { values, apply });
    values.push(layer);
    return () => {
      values.splice(values.indexOf(layer), 1);
      if (values.length === 1) this.#layers.delete(key);
      apply(values.at(-1)!.value);
    };
  }
}
