import type { Kernel } from "../kernel/mod.ts";
import { type Signal, type Signals, Status } from "../signals/mod.ts";
import { describeFailure, formatDuration, InputError, NS_PER_SECOND } from "../spec/mod.ts";
import { DetectorFile } from "./detector_file.ts";
import type { DetectorWriter } from "./detector_writer.ts";
import type { Document } from "./documents.ts";
import { Staging } from "./staging.ts";
import { checkTriggerInfo, type TriggerInfo } from "./trigger_info.ts";

/** Nanoseconds that an exposure may be late by, unless the plan says otherwise. */
const DEFAULT_TIMEOUT = 10 * NS_PER_SECOND;

/** A device's exposure signals as the controller, joined to a writer. */
export class StandardDetector {
  readonly name: string;
  readonly #kernel: Kernel;
  readonly #main: Signal;
  readonly #signals: ReadonlyMap<string, Signal>;
  readonly #writer: DetectorWriter;
  readonly #staging: Staging;
  readonly #changed = new Set<() => void>();
  #staged = false;
  #file?: DetectorFile;
  #unsubscribe?: () => void;
  #plan?: { series: number[]; external: boolean; multiplier: number; timeout?: number };
  #written = 0;
  /** The count of written exposures at which the present series is over. */
  #target = 0;
  #lostBefore = 0;
  #kickedOff = false;
  #failure?: string;

  constructor(name: string, kernel: Kernel, signals: Signals, writer: DetectorWriter) {
    this.name = name;
    this.#kernel = kernel;
    this.#main = signals.get(name);
    this.#signals = signals.of(this.#main.component.name);
    this.#writer = writer;
    this.#staging = new Staging(signals);
    if (!this.#signals.has("captured")) throw new InputError(`${name} is no detector: it takes no exposures`);
  }

  get index(): number {
    return Math.floor(this.#written / (this.#plan?.multiplier ?? 1));
  }

  get lost(): number {
    return this.#number("lost") - this.#lostBefore;
  }

  stage(): Status {
    const idle = this.unstage();
    this.#staged = true;
    this.#written = this.#target = 0;
    this.#lostBefore = this.#number("lost");
    return idle;
  }

  prepare(given: TriggerInfo): Status {
    const { triggers, trigger, livetime, deadtime, multiplier, frameTimeout: timeout } = checkTriggerInfo(given);
    const series = [triggers].flat();
    const ownDead = Math.round(this.#number("dead_time") * NS_PER_SECOND);
    if (deadtime !== undefined && deadtime < ownDead) {
      throw new InputError(
        `${this.name} needs a dead time of ${formatDuration(ownDead)}, but is given ${formatDuration(deadtime)}`,
      );
    }
    if (series.some((count) => count % multiplier !== 0)) {
      throw new InputError(`${series} triggers do not make whole events of ${multiplier}`);
    }
    if (this.#file && multiplier !== this.#plan?.multiplier) {
      throw new InputError(`${this.name} must be staged again for another multiplier`);
    }
    this.#requireStaged();

    const live = livetime ?? this.#number("exposure") * NS_PER_SECOND;
    const external = trigger !== "internal";
    const writes = [
      ...livetime === undefined ? [] : [this.#change("exposure", livetime / NS_PER_SECOND)],
      ...deadtime === undefined ? [] : [this.#change("period", (live + deadtime) / NS_PER_SECOND)],
      ...this.#signals.has("trigger_mode") || external ? [this.#change("trigger_mode", trigger)] : [],
    ];
    this.#plan = { series, external, multiplier, timeout };
    this.#target = this.#written;
    this.#kickedOff = false;
    this.#open();
    if (external) this.#arm(series.reduce((all, count) => all + count));
    return Status.all(writes);
  }

  /** Starts one event, or the next of the prepared series. */
  kickoff(oneEvent: boolean): void {
    this.#requireStaged();
    if (!this.#plan && !oneEvent) throw new InputError(`prepare ${this.name} before a kickoff`);
    const plan = this.#plan ??= { series: [], external: false, multiplier: this.#number("exposures") || 1 };
    if (!plan.external && this.#written < this.#target && this.#signals.get("acquire")!.read() === true) {
      throw new InputError(`${this.name} is still acquiring`, "Wait for it to complete.");
    }
    const count = oneEvent ? plan.multiplier : plan.series.shift();
    if (count === undefined) throw new InputError(`${this.name} has been kicked off as often as it was prepared for`);
    this.#open();
    this.#kickedOff = true;
    this.#target = count === 0 ? Infinity : (plan.external ? this.#target : this.#written) + count;
    if (!plan.external || oneEvent && this.#signals.get("acquire")!.read() === false) this.#arm(count);
  }

  /** What ends when the present series has been written, and a measure of the way there. */
  completion(): {
    status: Status;
    gauge: { target: number; read(): number; subscribe(changed: () => void): () => void };
  } {
    if (!this.#kickedOff) throw new InputError(`${this.name} has not been kicked off`);
    const [status, target, kernel] = [new Status(), this.#target, this.#kernel];
    const subscribe = (changed: () => void): () => void => {
      this.#changed.add(changed);
      return () => void this.#changed.delete(changed);
    };
    const timeout = this.#plan?.timeout ??
      DEFAULT_TIMEOUT +
        Math.max(this.#number("period"), this.#number("exposure") + this.#number("dead_time")) * NS_PER_SECOND;
    let callOff: (() => void) | undefined;
    const look = (): void => {
      callOff?.();
      if (this.#failure !== undefined || this.#written >= target) return status.finish(this.#failure);
      const progress = `${this.#written} of ${target} were written`;
      if (!this.#staged) {
        return status.finish(target === Infinity ? undefined : `${this.name} was unstaged when ${progress}`);
      }
      const late = `${this.name} got no exposure for ${formatDuration(timeout)}: ${progress}`;
      callOff = kernel.alarm(
        kernel.time + timeout,
        () => status.finish(this.lost > 0 ? `${late}, and ${this.lost} triggers lost` : late),
      );
    };
    look();
    status.onDone(subscribe(look));
    return { status, gauge: { target, read: () => this.#written, subscribe } };
  }

  describe(): Record<string, Document> {
    if (!this.#file) throw new InputError(`prepare or trigger ${this.name} before describing it`);
    return this.#file.describe(this.#plan!.multiplier);
  }

  collect(descriptor: string): [string, Document][] {
    return this.#file?.collect(descriptor, this.index) ?? [];
  }

  /** A detector that acquires by itself all the time is left to. */
  disarm(): Status {
    const runsByItself = this.#signals.get("continuous")?.read() === true && this.#target !== Infinity;
    return runsByItself ? Status.all([]) : this.#signals.get("acquire")!.write(false);
  }

  unstage(): Status {
    const file = this.#file;
    const idle = Status.all([this.disarm(), this.#staging.restore()]);
    this.#staged = this.#kickedOff = false;
    for (const changed of this.#changed) changed();
    this.#file = this.#plan = this.#failure = undefined;
    this.#unsubscribe?.();
    file?.close();
    return idle;
  }

  #arm(count: number): void {
    if (count === 0) this.#change("continuous", true);
    else if (count !== this.#number("exposures")) this.#change("exposures", count);
    this.#signals.get(this.#main.component.type.trigger!)!.write(true);
  }

  #open(): void {
    if (this.#file) return;
    const file = this.#file = new DetectorFile(this.name, this.#main, this.#writer);
    this.#unsubscribe = this.#signals.get("captured")!.subscribe(() => {
      if (this.#failure !== undefined || !this.#plan!.external && this.#written >= this.#target) return;
      try {
        file.write();
        this.#written++;
      } catch (thrown) {
        this.#failure = describeFailure(thrown);
      }
      for (const changed of this.#changed) changed();
    });
  }

  #requireStaged(): void {
    if (!this.#staged) throw new InputError(`stage ${this.name} first`);
  }

  #change(setting: string, value: unknown): Status {
    return this.#staging.change(`${this.#main.component.name}.${setting}`, value);
  }

  #number(name: string): number {
    return Number(this.#signals.get(name)?.read() ?? 0);
  }
}
