import { describeFailure, formatDuration, listNames, RunError, type Spec } from "../spec/mod.ts";
import { Agenda } from "./agenda.ts";
import { buildComponents } from "./build_components.ts";
import type { Component } from "./component.ts";
import type { DeviceType } from "./device.ts";
import { RankSet } from "./rank_set.ts";
import { sameValue } from "./same_value.ts";

/** Ticks that devices may ask for at one instant, with no write between, before the run counts as stuck. */
const MOST_TICKS_AT_ONE_TIME = 100_000;

interface Alarm {
  readonly time: number;
  readonly ring: () => void;
}

/**
 * The one clock. It jumps from tick to tick, and in each updates the components that are due and all whose inputs then
 * change: each once, after everything that it reads. It does no I/O and knows nothing of the wall clock.
 */
export class Kernel {
  /** Virtual nanoseconds. */
  time = 0;
  updates = 0;
  /** Called after every update. */
  onUpdate: ((component: Component) => void) | undefined = undefined;
  /** Called when an interrupt, an alarm or a hold may have given an idle kernel something to do. */
  onWork: (() => void) | undefined = undefined;
  /** In the order of updates. */
  readonly components: ReadonlyMap<string, Component>;

  readonly #byRank: readonly Component[];
  readonly #agenda: Agenda;
  /** Still to update in this tick. */
  readonly #due: RankSet;
  /** To update in a further tick at this time. */
  readonly #interrupted: RankSet;
  /** Latest first. */
  readonly #alarms: Alarm[] = [];
  readonly #watchers: (() => void)[] = [];
  readonly #whenSettled: (() => void)[] = [];
  #held: Promise<void> | undefined;
  #ticksAtThisTime = 0;

  constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    this.#agenda = new Agenda(spec.components.size);
    this.components = buildComponents(spec, types, this.#agenda);
    this.#byRank = [...this.components.values()];
    this.#due = new RankSet(this.#byRank.length);
    this.#interrupted = new RankSet(this.#byRank.length);
    for (const component of this.#byRank) this.interrupt(component);
  }

  /** When the next tick is, or Infinity if nothing is left to do. */
  get nextTime(): number {
    if (this.#interrupted.size > 0 || this.#held !== undefined) return this.time;
    const alarms = this.#alarms;
    return alarms.length === 0
      ? this.#agenda.earliest
      : Math.min(this.#agenda.earliest, alarms[alarms.length - 1].time);
  }

  /** Asks for an update at the present time. A pending wake-up stays. */
  interrupt(component: Component): void {
    this.#interrupted.add(component.rank);
    this.#ticksAtThisTime = 0;
    this.onWork?.();
  }

  isInterrupted(component: Component): boolean {
    return this.#interrupted.has(component.rank);
  }

  /** Calls `ring` after the updates of the tick at `time`, in the order of asking. Returns a way to call it off. */
  alarm(time: number, ring: () => void): () => void {
    const alarm = { time: Math.max(time, this.time), ring };
    const alarms = this.#alarms;
    alarms.splice(alarms.findLastIndex((other) => other.time > alarm.time) + 1, 0, alarm);
    this.#ticksAtThisTime = 0;
    this.onWork?.();
    return () => {
      if (alarms.includes(alarm)) alarms.splice(alarms.indexOf(alarm), 1);
    };
  }

  /** From a callback: calls `settled` after the last tick at the present time. */
  whenSettled(settled: () => void): void {
    this.#whenSettled.push(settled);
  }

  /** No further tick runs until `work` is done. */
  hold(work: Promise<void>): void {
    this.#held = this.#held ? Promise.all([this.#held, work]).then(() => {}) : work;
    this.onWork?.();
  }

  /** Lets idle time pass, as far as `time` but never past a tick. */
  idleUntil(time: number): void {
    const reached = Math.min(Math.floor(time), this.nextTime);
    if (reached > this.time && reached < Infinity) this.time = reached;
  }

  /**
   * Runs ticks up to and including `until`, at most `most` of them. It returns early after a tick that called back,
   * since callbacks take unknown time. Where it returns a promise, await that before calling it again.
   */
  run(until: number, most: number): Promise<void> | undefined {
    if (this.#held) return this.#takeHeld();
    for (; most > 0; most--) {
      const time = this.nextTime;
      if (time > until || time === Infinity) break;
      if (time > this.time) this.#ticksAtThisTime = 0;
      this.time = time;
      this.#agenda.take(time, this.#due);
      while (this.#interrupted.size > 0) this.#due.add(this.#interrupted.takeLowest());
      if (++this.#ticksAtThisTime > MOST_TICKS_AT_ONE_TIME) throw this.#stuck();
      const waiting = this.#updateDue();
      if (waiting) return this.#finishTick(waiting);
      if (this.#callBack()) return this.#takeHeld();
    }
    return undefined;
  }

  /** Stops at a component that answers later, and returns the promise of its answer. */
  #updateDue(): Promise<void> | undefined {
    const time = this.time;
    const due = this.#due;
    while (due.size > 0) {
      const component = this.#byRank[due.takeLowest()];
      component.elapsed = time - component.updatedAt;
      component.time = component.updatedAt = time;
      let answer;
      try {
        answer = component.update(component);
      } catch (cause) {
        throw this.#failure(component, cause);
      }
      if (answer !== undefined) return this.#awaitAnswer(component, answer);
      this.#propagate(component);
    }
    return undefined;
  }

  async #awaitAnswer(component: Component, answer: Promise<void>): Promise<void> {
    try {
      await answer;
    } catch (cause) {
      throw this.#failure(component, cause);
    }
    this.#propagate(component);
  }

  async #finishTick(answer: Promise<void>): Promise<void> {
    for (let waiting: Promise<void> | undefined = answer; waiting; waiting = this.#updateDue()) await waiting;
    this.#callBack();
    await this.#takeHeld();
  }

  #propagate(component: Component): void {
    const ports = component.outputPorts;
    for (let slot = 0; slot < ports.length; slot++) {
      const port = ports[slot];
      const value = port.pending;
      const wasSent = port.sent;
      if (!(port.sent = value !== undefined)) continue;
      port.pending = undefined;
      if (typeof value === "number" && typeof port.value === "number") {
        if (wasSent && value === port.value) continue;
      } else {
        if (port.numberFor !== undefined) this.#checkNumber(component, slot, value);
        if (wasSent && sameValue(value, port.value)) continue;
      }
      port.value = value;
      port.delivered = true;
      const readers = port.readers;
      for (let index = 0; index < readers.length; index++) {
        // Only a wire that closes a loop leads back to a component whose turn has passed.
        (readers[index] > component.rank ? this.#due : this.#interrupted).add(readers[index]);
      }
    }
    this.updates++;
    if (component.watcher !== undefined) this.#watchers.push(component.watcher);
    this.onUpdate?.(component);
  }

  /** Tells whether there was anyone to call. */
  #callBack(): boolean {
    const alarms = this.#alarms;
    let ringing = 0;
    while (ringing < alarms.length && alarms[alarms.length - 1 - ringing].time <= this.time) ringing++;
    if (ringing + this.#watchers.length + this.#whenSettled.length === 0) return false;
    // An alarm set from here on belongs to the next tick, after the writes that came with it.
    const rung = alarms.slice(alarms.length - ringing).reverse();
    for (const watcher of this.#watchers.splice(0)) watcher();
    for (const alarm of rung) {
      const index = alarms.lastIndexOf(alarm);
      if (index >= 0) alarms.splice(index, 1)[0].ring();
    }
    if (this.nextTime > this.time) { for (const settled of this.#whenSettled.splice(0)) settled(); }
    return true;
  }

  #takeHeld(): Promise<void> | undefined {
    const held = this.#held;
    this.#held = undefined;
    // With no further tick at this time, nothing else would call those that wait for the last.
    if (held && this.#whenSettled.length > 0) this.alarm(this.time, () => {});
    return held;
  }

  #checkNumber(component: Component, slot: number, value: unknown): void {
    if (typeof value === "number" || typeof value === "boolean") return;
    const sent = `it sent ${JSON.stringify(value)?.slice(0, 60)} on ${component.outputNames[slot]}`;
    throw this.#failure(component, `${sent}, but ${component.outputPorts[slot].numberFor} takes a number`);
  }

  #failure({ name }: Component, cause: unknown): RunError {
    return new RunError(`${name} failed at ${formatDuration(this.time)}: ${describeFailure(cause)}`, { cause });
  }

  #stuck(): RunError {
    const names = Array.from({ length: this.#due.size }, () => this.#byRank[this.#due.takeLowest()].name);
    return new RunError(
      `time stands still at ${formatDuration(this.time)}: ` +
        `${listNames(names)} asked for ${MOST_TICKS_AT_ONE_TIME} updates in a row with no delay`,
    );
  }
}
