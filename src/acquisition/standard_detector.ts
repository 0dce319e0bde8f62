import type { Kernel } from "../kernel/mod.ts";
import { type Signal, type Signals, Status } from "../signals/mod.ts";
import {
  checkAgainst,
  describeFailure,
  duration,
  formatDuration,
  InputError,
  NS_PER_SECOND,
  positiveDuration,
  Problems,
  type Sourced,
  z,
} from "../spec/mod.ts";
import { pixelsOf } from "../storage/mod.ts";
import { layOut } from "./columns.ts";
import type { DetectorWriter } from "./detector_writer.ts";
import { dataKey, type Document, streamDatum, streamResource, uidOf } from "./documents.ts";
import { Staging } from "./staging.ts";

/** How a detector is to be triggered. Times are seconds, or text such as "10 ms". */
export interface TriggerInfo {
  /** Exposures after each kickoff: one number, or a list for several kickoffs. 0 goes on until it is unstaged. */
  readonly triggers?: number | readonly number[];
  readonly trigger?: "internal" | "edge" | "constant_gate" | "variable_gate";
  /** The exposure; by default the detector's own. */
  readonly livetime?: number | string;
  /** The least time between exposures that the plan allows for. It must cover the detector's own. */
  readonly deadtime?: number | string;
  /** Exposures in one event. */
  readonly multiplier?: number;
  /** The longest wait for any one exposure; by default its live and dead time and 10 s. */
  readonly frameTimeout?: number | string;
}

const triggerInfo = (): z.ZodType<
  & Required<Pick<TriggerInfo, "triggers" | "trigger" | "multiplier">>
  & Partial<Record<"livetime" | "deadtime" | "frameTimeout", number>>
> =>
  z.strictObject({
    triggers: z.union([z.int().min(0), z.array(z.int().min(1)).min(1)], {
      error: "must be a count, or a list of counts",
    }).default(1),
    trigger: z.enum(["internal", "edge", "constant_gate", "variable_gate"]).default("internal"),
    livetime: duration.optional(),
    deadtime: duration.optional(),
    multiplier: z.int().min(1).default(1),
    frameTimeout: positiveDuration.optional(),
  });

const DEFAULT_TIMEOUT = 10e9;

interface OpenFile {
  readonly column: Parameters<typeof dataKey>[0];
  readonly resource: Document;
  readonly unsubscribe: () => void;
  /** Events that documents have announced; -1 before the resource. */
  collected: number;
}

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
  #file?: OpenFile;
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

  prepare(given: Sourced): Status {
    const problems = new Problems();
    const info = checkAgainst(triggerInfo(), given, "prepare", problems);
    if (!info) throw new InputError(problems.errors);
    const { trigger, livetime, deadtime, multiplier, frameTimeout: timeout } = info;
    const series = [info.triggers].flat();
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
      if (!this.#staged) {
        const cutShort = `${this.name} was unstaged when ${this.#written} of ${target} were written`;
        return status.finish(target === Infinity ? undefined : cutShort);
      }
      const late = `${this.name} got no exposure for ${
        formatDuration(timeout)
      }: ${this.#written} of ${target} were written`;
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
    const { column } = this.#file;
    const shape = [this.#plan!.multiplier, ...column.shape];
    return { [column.name]: { ...dataKey(column), dtype: "array", shape, external: "STREAM:" } };
  }

  collect(descriptor: string): [string, Document][] {
    const file = this.#file;
    if (!file || this.index <= Math.max(0, file.collected)) return [];
    this.#writer.flush();
    const first = file.collected;
    file.collected = this.index;
    const datum = streamDatum(file.resource.uid as string, descriptor, Math.max(0, first), this.index);
    return [...first < 0 ? [["stream_resource", file.resource] as [string, Document]] : [], ["stream_datum", datum]];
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
    file?.unsubscribe();
    if (file) this.#writer.close();
    return idle;
  }

  #arm(count: number): void {
    if (count === 0) this.#change("continuous", true);
    else if (count !== this.#number("exposures")) this.#change("exposures", count);
    this.#signals.get(this.#main.component.type.trigger!)!.write(true);
  }

  #open(): void {
    if (this.#file) return;
    const { read, dtype, shape } = layOut(this.#main, {});
    const { units, precision, address: source } = this.#main.description;
    const column = {
      name: this.name.replace(/[/.]/g, "_"),
      device: this.name,
      source,
      units,
      precision,
      dtype,
      shape,
      exposures: 1,
    };
    const { file, dataset } = this.#writer.open({ device: column.name, dtype, shape });
    const unsubscribe = this.#signals.get("captured")!.subscribe(() => {
      if (this.#failure !== undefined || !this.#plan!.external && this.#written >= this.#target) return;
      try {
        const cell = read();
        this.#writer.write(typeof cell === "number" ? cell : pixelsOf(cell[0]));
        this.#written++;
      } catch (thrown) {
        this.#failure = describeFailure(thrown);
      }
      for (const changed of this.#changed) changed();
    });
    this.#file = { column, unsubscribe, resource: streamResource(uidOf(file), column, file, dataset), collected: -1 };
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
