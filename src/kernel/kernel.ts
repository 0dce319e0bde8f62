import { formatDuration, listNames, RunError, type Spec } from "../spec/mod.ts";
import type { Agenda } from "./agenda.ts";
import { Callbacks } from "./callbacks.ts";
import type { Component } from "./component.ts";
import type { DeviceType } from "./device.ts";
import type { PortTable } from "./port_table.ts";
import type { RankSet } from "./rank_set.ts";
import type { KernelSnapshot } from "./snapshot.ts";
import { deviceFailure, Tables } from "./tables.ts";
import type { Turn } from "./turn.ts";

/** Ticks that devices may ask for at one instant, with no write between, before the run counts as stuck. */
const MOST_TICKS_AT_ONE_TIME = 100_000;

/** Gives what is to be called in place of every device's `update`. `resumed` tells that updates have been made before. */
export type StandIn = (tables: Tables, resumed: boolean) => () => void;

/**
 * The one clock. It jumps from tick to tick, and in each updates the components that are due and all whose inputs then
 * change: each once, after everything that it reads. It does no I/O and knows nothing of the wall clock.
 */
export class Kernel {
  updates = 0;
  /** Called after every update. */
  onUpdate: ((component: Component) => void) | undefined = undefined;
  /** Called when an interrupt, an alarm or a hold may have given an idle kernel something to do. */
  onWork: (() => void) | undefined = undefined;
  /** True in the middle of a tick, while a device's answer is awaited. */
  awaiting = false;
  /** Called as that wait begins. */
  onAwait: (() => void) | undefined = undefined;
  /** The devices run in other processes. */
  delegated = false;
  /** In the order of updates. */
  readonly components: ReadonlyMap<string, Component>;

  readonly #tables: Tables;
  // The same again, so that a tick finds them with one step less.
  readonly #byRank: readonly Component[];
  readonly #updatedAt: Float64Array;
  readonly #firstPort: Int32Array;
  readonly #ports: PortTable;
  readonly #agenda: Agenda;
  readonly #turn: Turn;
  readonly #due: RankSet;
  readonly #interrupted: RankSet;

  // By rank.
  readonly #update: DeviceType["update"][];
  readonly #watchers: ((() => void) | undefined)[];

  readonly #callbacks = new Callbacks();
  #held: Promise<void> | undefined;
  #ticksAtThisTime = 0;

  constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>) {
    const tables = this.#tables = new Tables(spec, types);
    this.#byRank = tables.components;
    this.#updatedAt = tables.updatedAt;
    this.#firstPort = tables.firstPort;
    this.#ports = tables.ports;
    this.#agenda = tables.agenda;
    this.#turn = tables.turn;
    this.#due = tables.due;
    this.#interrupted = tables.interrupted;
    this.components = new Map(this.#byRank.map((component) => [component.name, component]));
    this.#update = this.#byRank.map(({ type }) => type.update);
    this.#watchers = Array.from({ length: this.#byRank.length });
  }

  /** Virtual nanoseconds. */
  get time(): number {
    return this.#turn.time;
  }

  /** How far the system has come, in updates and alarms of its own. Onlookers add nothing to it. */
  get steps(): number {
    return this.updates + this.#callbacks.placedRings;
  }

  /** When the next tick is, or Infinity if nothing is left to do. */
  get nextTime(): number {
    if (this.#interrupted.size > 0 || this.#held !== undefined) return this.#turn.time;
    const wakeUp = this.#agenda.earliest;
    return wakeUp < this.#callbacks.nextAlarm ? wakeUp : this.#callbacks.nextAlarm;
  }

  /** Asks for an update at the present time. A pending wake-up stays. */
  interrupt({ rank }: Component): void {
    this.#interrupted.add(rank);
    this.#noteWork();
  }

  isInterrupted({ rank }: Component): boolean {
    return this.#interrupted.has(rank);
  }

  /** Sets what is called after each tick in which the component was updated. */
  watch({ rank }: Component, watcher: (() => void) | undefined): void {
    this.#watchers[rank] = watcher;
  }

  /** Holds an output at a value for all that read it, whatever its device sends; undefined lets it go. */
  force(port: number, value: unknown): void {
    this.#ports.force(port, value);
    for (const rank of this.#ports.readersOf(port)) this.interrupt(this.#byRank[rank]);
  }

  /**
   * Calls `ring` after the updates of the tick at `time`. Returns a way to call it off. An alarm that is part of the
   * system's own course, and not an onlooker's, has a `place`: its order at one instant is then the same after a resume.
   */
  alarm(time: number, ring: () => void, place = Infinity): () => void {
    const callOff = this.#callbacks.addAlarm(Math.max(time, this.time), place, ring);
    this.#noteWork();
    return callOff;
  }

  /** From a callback: calls `settled` after the last tick at the present time. */
  whenSettled(settled: () => void): void {
    this.#callbacks.whenSettled.push(settled);
  }

  /** No further tick runs until `work` is done. */
  hold(work: Promise<void>): void {
    this.#held = this.#held ? Promise.all([this.#held, work]).then(() => {}) : work;
    this.#noteWork();
  }

  /** Between two ticks, all that decides the rest of the run, but for alarms. It shares the devices' data. */
  snapshot(): KernelSnapshot {
    const components = this.#byRank.map(({ name, rank }) => [name, this.#tables.snapshot(rank)] as const);
    return { time: this.time, updates: this.updates, steps: this.steps, components: new Map(components) };
  }

  /** Brings a new kernel of the same system to a snapshot. `forceAgain` holds the outputs that were held. */
  restore({ time, updates, steps, components }: KernelSnapshot, forceAgain: () => void): void {
    this.#turn.time = time;
    this.updates = updates;
    this.#callbacks.placedRings = steps - updates;
    this.#tables.restore(components, forceAgain);
  }

  /** Has a run's updates made elsewhere, from its start or its resume on. */
  delegate(standIn: StandIn): void {
    let update: (() => void) | undefined;
    this.#update.fill(() => (update ??= standIn(this.#tables, this.updates > 0))());
    this.delegated = true;
  }

  /** Lets idle time pass, as far as `time` but never past a tick. */
  idleUntil(time: number): void {
    const reached = Math.min(Math.floor(time), this.nextTime);
    if (reached > this.time && reached < Infinity) this.#turn.time = reached;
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
      if (time > this.#turn.time) this.#ticksAtThisTime = 0;
      this.#turn.time = time;
      this.#agenda.take(time, this.#due);
      while (this.#interrupted.size > 0) this.#due.add(this.#interrupted.takeLowest());
      if (++this.#ticksAtThisTime > MOST_TICKS_AT_ONE_TIME) throw this.#stuck();
      const waiting = this.#updateDue();
      if (waiting) return this.#finishTick(waiting);
      if (this.#callbacks.anyAt(time)) return this.#callBack();
    }
    return undefined;
  }

  /** Stops at a component that answers later, and returns the promise of its answer. */
  #updateDue(): Promise<void> | undefined {
    const turn = this.#turn;
    const due = this.#due;
    try {
      while (due.size > 0) {
        const rank = turn.rank = due.takeLowest();
        turn.elapsed = turn.time - this.#updatedAt[rank];
        this.#updatedAt[rank] = turn.time;
        const update = this.#update[rank];
        const answer = update(turn);
        if (answer instanceof Promise) return this.#awaitAnswer(rank, answer);
        this.#propagate(rank);
      }
    } catch (cause) {
      throw this.#failure(turn.rank, cause);
    }
    return undefined;
  }

  async #awaitAnswer(rank: number, answer: Promise<void>): Promise<void> {
    try {
      this.awaiting = true;
      this.onAwait?.();
      await answer;
      this.awaiting = false;
      this.#propagate(rank);
    } catch (cause) {
      throw this.#failure(rank, cause);
    }
  }

  async #finishTick(answer: Promise<void>): Promise<void> {
    for (let waiting: Promise<void> | undefined = answer; waiting; waiting = this.#updateDue()) await waiting;
    await this.#callBack();
  }

  #propagate(rank: number): void {
    const ports = this.#ports;
    for (let port = this.#firstPort[rank], end = this.#firstPort[rank + 1]; port < end; port++) {
      if (!ports.commit(port)) continue;
      for (let wire = ports.firstReader[port], last = ports.firstReader[port + 1]; wire < last; wire++) {
        const reader = ports.readers[wire];
        // Only a wire that closes a loop leads back to a component whose turn has passed.
        (reader > rank ? this.#due : this.#interrupted).add(reader);
      }
    }
    this.updates++;
    const watcher = this.#watchers[rank];
    if (watcher !== undefined) this.#callbacks.watchers.push(watcher);
    this.onUpdate?.(this.#byRank[rank]);
  }

  #callBack(): Promise<void> | undefined {
    const { whenSettled } = this.#callbacks;
    this.#callbacks.call(this.time);
    if (whenSettled.length > 0 && this.nextTime > this.time) { for (const settled of whenSettled.splice(0)) settled(); }
    return this.#takeHeld();
  }

  #takeHeld(): Promise<void> | undefined {
    const held = this.#held;
    this.#held = undefined;
    // With no further tick at this time, nothing else would call those that wait for the last.
    if (held && this.#callbacks.whenSettled.length > 0) this.alarm(this.time, () => {});
    return held;
  }

  #noteWork(): void {
    this.#ticksAtThisTime = 0;
    this.onWork?.();
  }

  #failure(rank: number, cause: unknown): RunError {
    return deviceFailure(this.#byRank[rank].name, this.time, cause);
  }

  #stuck(): RunError {
    const names = Array.from({ length: this.#due.size }, () => this.#byRank[this.#due.takeLowest()].name);
    return new RunError(
      `time stands still at ${formatDuration(this.time)}: ` +
        `${listNames(names)} asked for ${MOST_TICKS_AT_ONE_TIME} updates in a row with no delay`,
    );
  }
}
