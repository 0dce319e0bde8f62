import { describeFailure, formatDuration, RunError } from "../../spec/mod.ts";
import type { Stop } from "../clock.ts";
import { apply } from "../outside.ts";
import type { Simulation } from "../simulation.ts";
import { type Entry, readEntries } from "./journal_file.ts";

/** What a journal has from some byte on. */
export interface Stretch {
  /** The numbers that its scans took, in order. */
  readonly claims: number[];
  /** The byte after its last entry, leaving out the run's end. */
  readonly end: number;
}

/** Reads it all once, so that damage is found before anything is done. */
export function surveyJournal(path: string, from: number): Stretch {
  const stretch = { claims: [] as number[], end: from };
  for (const { entry, end } of readEntries(path, from)) {
    if ("claimed" in entry) stretch.claims.push(entry.claimed);
    if (!("end" in entry)) stretch.end = end;
  }
  return stretch;
}

/** Does again what a journal has, each at the very point in the run at which it came. HDF5 must have been loaded. */
export class Player implements Stop {
  /** Why a scan under way is to be aborted, once the journal has told the run's end. */
  ending?: string;
  readonly #simulation: Simulation;
  readonly #entries: ReturnType<typeof readEntries>;
  readonly #upTo: number;
  #next?: Entry;

  constructor(simulation: Simulation, path: string, from: number, upTo = Infinity) {
    this.#simulation = simulation;
    this.#entries = readEntries(path, from);
    this.#upTo = upTo;
    this.#advance();
    simulation.kernel.onAwait = () => this.#play(true);
    simulation.clock.stops.push(this);
  }

  get time(): number {
    return this.#next?.t ?? Infinity;
  }

  get keepsRunning(): boolean {
    return !this.done;
  }

  get done(): boolean {
    return this.#next === undefined;
  }

  visit(): undefined {
    const { time, nextTime } = this.#simulation.kernel;
    if (this.#play(false) === 0 && time >= this.time && nextTime > time) throw this.#astray("it has done less by then");
  }

  #play(awaiting: boolean): number {
    const { kernel } = this.#simulation;
    let played = 0;
    for (let entry; (entry = this.#next) && entry.t <= kernel.time && entry.step <= kernel.steps; played++) {
      if (entry.step === kernel.steps && !!entry.awaiting !== awaiting) break;
      if ("end" in entry) {
        if (entry.step !== kernel.steps) throw this.#astray("it has done more by then");
        this.ending = entry.end;
      } else if (!("claimed" in entry)) {
        try {
          apply(entry, this.#simulation);
        } catch (thrown) {
          throw this.#astray(describeFailure(thrown));
        }
      }
      this.#advance();
    }
    return played;
  }

  #advance(): void {
    const { value } = this.#entries.next();
    this.#next = value && value.end <= this.#upTo ? value.entry : undefined;
    if (!this.#next) this.#entries.return(undefined);
  }

  #astray(cause: string): RunError {
    return new RunError(
      `the run parts from its journal at ${formatDuration(this.time)}: ${cause}. ` +
        "A plug-in, a data file or beamtwin itself must have changed.",
    );
  }
}
