import { setImmediate } from "node:timers";
import type { Kernel } from "../kernel/mod.ts";

const NS_PER_MS = 1e6;
/** Wall milliseconds of simulating before requests and Ctrl-C get their turn. */
const SLICE = 10;
/**
 * While something listens, one rest in this many is a wait of a millisecond. The runtime looks at sockets on only every
 * 61st turn of `setImmediate`, but always before it waits for a timer.
 */
const RESTS_FOR_A_WAIT = 4;
/** The longest sleep, in wall milliseconds, so that the time shown keeps moving between events. */
const NAP = 100;
const MOST_TICKS_UNTIMED = 512;

export interface RunOptions {
  /** Virtual nanoseconds; events at this time are included. */
  readonly until?: number;
  /** Asked whenever a tick has called back; true ends the run at that instant. */
  readonly done?: () => boolean;
  /** Asked when no event is pending; true waits for one to come from outside. */
  readonly waits?: () => boolean;
  readonly signal?: AbortSignal;
}

/** Something that needs the run to stand still at a certain point, and that is no event in it. */
export interface Stop {
  /** The clock comes to this time before it runs the ticks there, and runs those singly. Infinity for none. */
  readonly time: number;
  /** Whether the run goes on to `time` with nothing else to do. */
  readonly keepsRunning?: boolean;
  /**
   * Called between ticks, with the wall clock's reading and the time up to which nothing else is due. After the last
   * tick at `time` it has to put that off.
   */
  visit(now: number, reach: number): Promise<void> | undefined;
}

/**
 * Paces the kernel against the wall clock. Every deadline is counted from one anchor, not from the tick before, so
 * lateness never adds up. Pacing decides when a tick runs, and never what it does.
 */
export class Clock {
  readonly stops: Stop[] = [];
  readonly #kernel: Kernel;
  readonly #listens: () => boolean;
  #rests = 0;
  #speed = Infinity;
  #paused = false;
  #anchor = { wall: 0, time: 0 };
  /** While paused, the time that steps have asked for. */
  #steppedTo = 0;
  /** Set while a run sleeps. */
  #sleeper: { wake: () => void; until: number } | undefined;
  #running = false;
  #ticksUntimed = 1;

  /** `listens` tells whether requests may come from outside. */
  constructor(kernel: Kernel, listens: () => boolean) {
    this.#kernel = kernel;
    this.#listens = listens;
    kernel.onWork = () => this.wake();
  }

  /** Virtual seconds in a wall second; Infinity for as fast as possible. */
  get speed(): number {
    return this.#speed;
  }

  set speed(speed: number) {
    this.#change(() => this.#speed = speed);
  }

  /** Time stands still, but writes still take effect. */
  get paused(): boolean {
    return this.#paused;
  }

  set paused(paused: boolean) {
    this.#change(() => {
      this.#paused = paused;
      this.#steppedTo = this.#kernel.time;
    });
  }

  /** Pauses, after going on by `delay` nanoseconds, or else to the next event. */
  step(delay?: number): void {
    if (!this.#paused) this.paused = true;
    const time = delay === undefined ? this.#kernel.nextTime : this.#steppedTo + delay;
    if (time < Infinity) this.#steppedTo = Math.max(this.#steppedTo, time);
    this.wake();
  }

  /** Brings the time of a sleeping run up to the wall clock's, for a write or a look from outside. */
  catchUp(): void {
    if (this.#sleeper) this.#idle(this.#sleeper.until);
  }

  /** Has a sleeping run look at its conditions again. */
  wake(): void {
    this.#sleeper?.wake();
  }

  async run({ until = Infinity, done, waits, signal }: RunOptions = {}): Promise<void> {
    if (this.#running) throw new Error("the clock is already running; await the earlier call first");
    const kernel = this.#kernel;
    const wake = (): void => this.wake();
    this.#running = true;
    this.#anchor = { wall: performance.now(), time: kernel.time };
    signal?.addEventListener("abort", wake);
    try {
      let restAt = this.#anchor.wall + SLICE;
      while (!signal?.aborted && !done?.()) {
        const began = performance.now();
        const allowed = Math.min(until, this.#allowed(began));
        let [stopAt, kept] = [Infinity, false];
        for (const stop of this.stops) {
          const visiting = stop.visit(began, Math.min(allowed, kernel.nextTime));
          if (visiting) await visiting;
          stopAt = Math.min(stopAt, stop.time);
          kept ||= stop.keepsRunning === true;
        }
        if (done?.()) return;
        const atStop = kernel.time >= stopAt;
        const limit = atStop ? kernel.time : Math.min(allowed, stopAt - 1);
        if (kernel.nextTime <= limit && kernel.nextTime < Infinity) {
          const waiting = kernel.run(limit, atStop ? 1 : this.#ticksUntimed);
          if (waiting) await waiting;
          const ended = performance.now();
          // Looking at the wall clock costs as much as a tick, so quick ticks go in batches.
          this.#ticksUntimed = ended - began < 1 ? Math.min(MOST_TICKS_UNTIMED, 2 * this.#ticksUntimed) : 1;
          if (ended < restAt) continue;
          await this.#rest();
        } else {
          const dry = kernel.nextTime === Infinity && until === Infinity && !kept;
          if (dry && !waits?.()) return;
          // Unpaced and with nothing to do, time stands still, however many stops lie ahead.
          const horizon = dry && allowed === Infinity ? until : Math.min(until, stopAt);
          this.#idle(horizon);
          if (kernel.time >= stopAt) continue;
          if (kernel.time >= until && kernel.nextTime > until) return;
          await this.#sleep(horizon);
        }
        restAt = performance.now() + SLICE;
      }
    } finally {
      this.#running = false;
      signal?.removeEventListener("abort", wake);
    }
  }

  /** The virtual time that the wall clock has reached. */
  #allowed(now: number): number {
    if (this.#paused) return Math.max(this.#steppedTo, this.#kernel.time);
    if (this.#speed === Infinity) return Infinity;
    return Math.max(this.#kernel.time, this.#anchor.time + (now - this.#anchor.wall) * NS_PER_MS * this.#speed);
  }

  #idle(until: number): void {
    this.#kernel.idleUntil(Math.min(until, this.#allowed(performance.now())));
  }

  #rest(): Promise<void> {
    const waits = ++this.#rests % RESTS_FOR_A_WAIT === 0 && this.#listens();
    return new Promise((resolve) => waits ? setTimeout(resolve, 1) : setImmediate(resolve));
  }

  #sleep(until: number): Promise<void> {
    const ahead = Math.min(until, this.#kernel.nextTime) - this.#allowed(performance.now());
    const wait = this.#paused || this.#speed === Infinity ? NAP : Math.min(NAP, ahead / this.#speed / NS_PER_MS);
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.#sleeper = undefined;
        resolve();
      };
      const timer = setTimeout(wake, Math.max(0, Math.ceil(wait)));
      this.#sleeper = { wake, until };
    });
  }

  #change(change: () => void): void {
    this.catchUp();
    change();
    this.#anchor = { wall: performance.now(), time: this.#kernel.time };
    this.wake();
  }
}
