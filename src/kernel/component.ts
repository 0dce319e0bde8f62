import { type ComponentSpec, formatDuration, parseDuration } from "../spec/mod.ts";
import type { Agenda } from "./agenda.ts";
import type { Device, DeviceType } from "./device.ts";
import { Port, viewOf } from "./port.ts";
import { portsOf } from "./ports.ts";
import { Random } from "./random.ts";

type Plain = Record<string, unknown>;

const UNCONNECTED: Plain = Object.freeze({});

/** `delay` after `time`, in whole nanoseconds, and truly later even where a double can no longer count them. */
function after(time: number, delay: number): number {
  const later = time + Math.round(delay);
  if (later !== time || delay === 0) return later;
  return time + Math.sign(delay) * Math.max(1, time * Number.EPSILON);
}

/** A device in a running system: its declaration, its data and its ports. */
export class Component implements Device {
  // What every update touches comes first, to share cache lines.
  time = 0;
  elapsed = 0;
  updatedAt = 0;
  readonly update: DeviceType["update"];
  readonly outputPorts: readonly Port[];
  /** Called after each tick in which the component was updated. */
  watcher: (() => void) | undefined = undefined;
  params: Plain;
  state: Plain;
  inputs: Plain = UNCONNECTED;
  readonly outputs: Plain;
  readonly random: Random;
  readonly wakeIn: Device["wakeIn"];
  readonly wakeAt: Device["wakeAt"];

  readonly name: string;
  readonly spec: ComponentSpec;
  readonly type: DeviceType;
  /** Its place in the order of updates. */
  readonly rank: number;
  /** The names by which wires know `outputPorts`. */
  readonly outputNames: readonly string[];
  #wired: ReadonlyMap<string, Port> | undefined;

  constructor(spec: ComponentSpec, type: DeviceType, rank: number, seed: number, agenda: Agenda) {
    this.name = spec.name;
    this.spec = spec;
    this.type = type;
    this.rank = rank;
    this.update = type.update;
    this.params = { ...spec.params };
    this.random = new Random(seed, spec.name);
    this.state = type.state?.(this.params, this.random) ?? {};
    const outputs = portsOf(type, "outputs", spec);
    this.outputNames = [...outputs.keys()];
    this.outputPorts = this.outputNames.map(() => new Port());
    this.outputs = viewOf("outputs", Array.from(outputs.values(), ({ key }) => key), this.outputPorts);
    this.wakeAt = (time) => agenda.set(rank, time >= this.time ? Math.round(time) : this.#refuse(time));
    this.wakeIn = (delay) => {
      const time = after(this.time, typeof delay === "number" ? delay : parseDuration(delay) ?? NaN);
      agenda.set(rank, time >= this.time ? time : this.#refuse(Number.isNaN(time) ? delay : time));
    };
  }

  outputPort(name: string): Port {
    return this.outputPorts[this.outputNames.indexOf(name)];
  }

  /** Joins the inputs to the given outputs; the declared inputs that are left read their defaults. */
  connect(wired: ReadonlyMap<string, Port>): void {
    const declared = portsOf(this.type, "inputs", this.spec);
    const names = [...new Set([...declared.keys(), ...wired.keys()])];
    this.#wired = wired;
    this.inputs = viewOf(
      "inputs",
      names.map((name) => declared.get(name)?.key ?? name),
      names.map((name) => wired.get(name) ?? new Port(declared.get(name)?.fallback)),
    );
  }

  /** What the wires have delivered so far. */
  received(): Plain {
    const delivered = [...this.#wired ?? []].filter(([, port]) => port.delivered);
    return Object.fromEntries(delivered.map(([name, port]) => [name, port.value]));
  }

  /** What the latest update sent, changed or not. */
  sent(): Plain {
    return Object.fromEntries(
      this.outputPorts.flatMap((port, slot) => port.sent ? [[this.outputNames[slot], port.value]] : []),
    );
  }

  #refuse(time: number | string): never {
    throw new RangeError(
      typeof time === "number" && time < this.time
        ? `it asked to be woken at ${formatDuration(time)}, which is in the past`
        : `it asked to be woken at "${time}", which is not a time`,
    );
  }
}
