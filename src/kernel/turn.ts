import { formatDuration, parseDuration } from "../spec/mod.ts";
import type { Agenda } from "./agenda.ts";
import type { Wiring } from "./compile_wiring.ts";
import type { Device } from "./device.ts";
import { PortViews } from "./port_view.ts";
import { Random } from "./random.ts";

type Plain = Record<string, unknown>;

/** `delay` after `time`, in whole nanoseconds, and truly later even where a double can no longer count them. */
function after(time: number, delay: number): number {
  const later = time + Math.round(delay);
  if (later !== time || delay === 0) return later;
  return time + Math.sign(delay) * Math.max(1, time * Number.EPSILON);
}

/**
 * What a device's code is given: the component whose turn it is. There is one for the whole system, over arrays by
 * rank, because a chain of objects for each component makes an update among 10,000 several times dearer than among 10.
 */
export class Turn implements Device {
  rank = 0;
  time = 0;
  elapsed = 0;
  readonly random: Random;
  readonly wakeIn: Device["wakeIn"];
  readonly wakeAt: Device["wakeAt"];
  /** Never changed in place: a new setting makes a new object. */
  readonly allParams: Plain[];
  readonly allStates: Plain[] = [];
  readonly #inputs: readonly Plain[];
  readonly #outputs: readonly Plain[];

  constructor({ placements, table, firstInput, firstOutput }: Wiring, agenda: Agenda, seed: number) {
    const views = new PortViews(table, this, firstInput, firstOutput);
    this.#inputs = placements.map(({ inputs }) => views.inputs(inputs));
    this.#outputs = placements.map(({ outputs }) => views.outputs(outputs.keys));
    this.random = new Random(this, seed, placements.map(({ spec }) => spec.name));
    // Copied in one go, so that they lie together in memory.
    this.allParams = placements.map(({ spec }) => ({ ...spec.params }));
    this.wakeAt = (time) => agenda.set(this.rank, time >= this.time ? Math.round(time) : this.#refuse(time));
    this.wakeIn = (delay) => {
      const time = after(this.time, typeof delay === "number" ? delay : parseDuration(delay) ?? NaN);
      agenda.set(this.rank, time >= this.time ? time : this.#refuse(Number.isNaN(time) ? delay : time));
    };
  }

  get params(): Plain {
    return this.allParams[this.rank];
  }

  set params(params: Plain) {
    this.allParams[this.rank] = params;
  }

  get state(): Plain {
    return this.allStates[this.rank];
  }

  get inputs(): Plain {
    return this.#inputs[this.rank];
  }

  get outputs(): Plain {
    return this.#outputs[this.rank];
  }

  #refuse(time: number | string): never {
    throw new RangeError(
      typeof time === "number" && time < this.time
        ? `it asked to be woken at ${formatDuration(time)}, which is in the past`
        : `it asked to be woken at "${time}", which is not a time`,
    );
  }
}
