import type { Device, DeviceType, Kernel } from "../kernel/mod.ts";
import { RunError, type Spec, STREAM_TYPES } from "../spec/mod.ts";
import type { InstanceStatus, Roster } from "./launch/roster.ts";

const TYPES = ["muscle", "json-lines", ...STREAM_TYPES];

/** Wall milliseconds that a program has to answer once the run is interrupted. */
const LAST_ANSWER = 1500;

export interface ProgramOptions {
  /** Takes lines for the user. */
  readonly log?: (line: string) => void;
  /** Where MUSCLE3 programs find their manager, if not on any port of 127.0.0.1. */
  readonly manager?: { readonly host?: string; readonly port?: number };
  /** Holds them to their planned cores, as is always done in a Slurm job. */
  readonly pin?: boolean;
}

/** What runs the components of one type. */
export interface Runner {
  update(name: string, device: Device): void | Promise<void>;
  /** Tells its programs that the run is over. */
  finish(): void | Promise<void>;
  /** What it has written, besides logs. */
  readonly files?: readonly string[];
  close?(failure?: Error): void;
}

export interface RunnerContext extends ProgramOptions {
  readonly spec: Spec;
  readonly kernel: Kernel;
  readonly roster: Roster;
}

/** The run was interrupted in the middle of a tick, so that there is no state to save. */
export class Abandoned extends RunError {}

/** The external programs of one simulation. None of them keeps this process alive, and none outlives it. */
export class Programs {
  /** The system's types, with updates that talk to the programs. */
  readonly types: ReadonlyMap<string, DeviceType>;
  options: ProgramOptions = {};
  /** Why the run cannot go on. */
  failure?: Error;
  onFailure?: () => void;
  readonly #spec: Spec;
  readonly #out: string;
  readonly #runners = new Map<string, Runner>();
  /** A device is not told its name, but its state is its own. */
  readonly #names = new WeakMap<object, string>();
  #roster?: Roster;
  #started?: Promise<void>;
  #kernel?: Kernel;
  #giveUp?: (failure: Error) => void;

  /** Undefined for a system that has none. */
  static of(spec: Spec, types: ReadonlyMap<string, DeviceType>, out: string): Programs | undefined {
    const isNeeded = spec.components.values().some(({ type, unavailable }) => TYPES.includes(type) && !unavailable);
    return isNeeded ? new Programs(spec, types, out) : undefined;
  }

  private constructor(spec: Spec, types: ReadonlyMap<string, DeviceType>, out: string) {
    this.#spec = spec;
    this.#out = out;
    const used = new Set(Array.from(spec.components.values(), ({ type }) => type));
    this.types = new Map(
      [...used].filter((type) => types.has(type)).map((type) => {
        const update = (device: Device): void | Promise<void> => this.#update(type, device);
        return [type, TYPES.includes(type) ? { ...types.get(type)!, update } : types.get(type)!];
      }),
    );
  }

  get instances(): readonly InstanceStatus[] {
    return this.#roster?.statuses ?? [];
  }

  /** Has their logs, once they have started. */
  get folder(): string | undefined {
    return this.instances.length > 0 ? this.#roster!.folder : undefined;
  }

  get files(): string[] {
    return [...new Set(this.#runners.values())].flatMap(({ files }) => files ?? []);
  }

  /** Starts them, the first time that it is called. A checkpoint must have been restored by then. */
  start(kernel: Kernel): Promise<void> {
    this.#kernel = kernel;
    return this.#started ??= (async () => {
      const spec = this.#spec;
      const { Roster } = await import("./launch/roster.ts");
      const roster = this.#roster = new Roster(this.#out, spec.workflow?.name ?? "programs", (why) => this.#fail(why));
      const context = { ...this.options, spec, kernel, roster };
      if (this.types.has("muscle")) {
        this.#runners.set("muscle", new (await import("./muscle/run.ts")).MuscleRun(context));
      }
      if (STREAM_TYPES.some((type) => this.types.has(type))) {
        const streams = new (await import("./yggdrasil/run.ts")).StreamRun(context);
        for (const type of STREAM_TYPES) this.#runners.set(type, streams);
        await holding(this.#unlessFailed(streams.start()));
      }
      if (!this.types.has("json-lines")) return;
      this.#runners.set("json-lines", new (await import("./json_lines.ts")).JsonLines(context));
    })();
  }

  /** For an interrupted run: a program that the clock waits for gets a moment more. */
  interrupt(): void {
    const abandon = (): void => this.#giveUp && this.#fail(new Abandoned("a program had not answered"));
    Deno.unrefTimer(Number(setTimeout(abandon, LAST_ANSWER)));
  }

  /** Closes their inputs, and waits until they have ended or `signal` aborts. Throws if one of them fails. */
  async finish(signal?: AbortSignal): Promise<void> {
    if (signal?.aborted || !this.#roster) return;
    const finished = Promise.all(Array.from(new Set(this.#runners.values()), (runner) => runner.finish()));
    const aborted = new Promise<void>((resolve) => signal?.addEventListener("abort", () => resolve()));
    await holding(this.#unlessFailed(Promise.race([finished.then(() => this.#roster!.allEnded()), aborted])));
  }

  /** Ends whatever is left of them. */
  async stop(): Promise<void> {
    await holding(this.#roster?.stop());
    for (const runner of this.#runners.values()) runner.close?.(this.failure);
  }

  #update(type: string, device: Device): void | Promise<void> {
    if (!this.#names.has(device.state)) {
      for (const { name, state } of this.#kernel!.components.values()) this.#names.set(state, name);
    }
    const answer = this.#runners.get(type)!.update(this.#names.get(device.state)!, device);
    return answer && this.#unlessFailed(answer);
  }

  /** Not `Promise.race`, which would leave something behind on the failure's promise for every message. */
  #unlessFailed(work: Promise<void>): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      this.#giveUp = reject;
      if (this.failure) reject(this.failure);
      work.then(resolve, reject);
    }).finally(() => this.#giveUp = undefined);
  }

  #fail(failure: Error): void {
    this.failure ??= failure;
    this.#giveUp?.(this.failure);
    this.onFailure?.();
  }
}

/** Keeps this process alive while it waits. */
async function holding(work: Promise<void> | undefined): Promise<void> {
  const timer = setInterval(() => {}, 60_000);
  try {
    await work;
  } finally {
    clearInterval(timer);
  }
}
