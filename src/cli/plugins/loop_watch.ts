/** A plug-in's code, while it has the thread. */
export interface Task {
  /** Whose code it is, and which of its functions. */
  readonly who: string;
  readonly what: string;
  /** Virtual nanoseconds. */
  readonly time?: number;
  /** Nanoseconds of wall time. */
  readonly limit: number;
  readonly exitCode: 1 | 2;
}

/** What the threads share of the task under way. A limit of 0 means that there is none. */
const SLOTS = { changes: 0, limit: 1, patience: 2, time: 3, exitCode: 4, who: 5, what: 6 } as const;
/** Of each part of the message. */
const MOST_CHARACTERS = 512;

interface Orders {
  readonly milliseconds: number;
  readonly slots: typeof SLOTS;
  readonly numbers: Float64Array;
  readonly texts: Readonly<Record<"who" | "what", Uint16Array>>;
}

/** Runs in a thread of its own, from its source text, so it can use nothing else of this module. */
function watch({ milliseconds, slots, numbers, texts }: Orders): void {
  // Counting looks, rather than reading a clock, lets a suspended process go on.
  let [seen, looks] = [0, 0];
  setInterval(() => {
    looks = numbers[slots.limit] > 0 && numbers[slots.changes] === seen ? looks + 1 : 0;
    seen = numbers[slots.changes];
    if (looks === 0 || looks * milliseconds * 1e6 < numbers[slots.patience]) return;
    const text = (part: "who" | "what"): string =>
      String.fromCharCode(...texts[part].subarray(0, numbers[slots[part]]));
    const at = Number.isNaN(numbers[slots.time]) ? "" : ` at ${numbers[slots.time] / 1e9} s`;
    console.error(
      `beamtwin: ${text("who")} failed${at}: its ${text("what")} did not return in ` +
        `${numbers[slots.limit] / 1e9} s of wall time; --plugin-timeout allows more`,
    );
    // In a worker, Deno.exit ends only the worker.
    const libc = { darwin: "libSystem.B.dylib", windows: "ucrtbase.dll" }[Deno.build.os as string] ?? "libc.so.6";
    try {
      Deno.dlopen(libc, { _exit: { parameters: ["i32"], result: "void" } }).symbols._exit(numbers[slots.exitCode]);
    } finally {
      Deno.kill(Deno.pid, "SIGKILL");
    }
  }, milliseconds);
}

/** Ends the process if a plug-in keeps the thread beyond its limit. No timer and no Ctrl-C could interrupt it. */
export class LoopWatch {
  readonly #numbers = new Float64Array(new SharedArrayBuffer(8 * Object.keys(SLOTS).length));
  readonly #texts = {
    who: new Uint16Array(new SharedArrayBuffer(2 * MOST_CHARACTERS)),
    what: new Uint16Array(new SharedArrayBuffer(2 * MOST_CHARACTERS)),
  };
  readonly #shown = { who: "", what: "" };
  /** The latest counts: a signal may be read while an update awaits something. */
  readonly #tasks: (Task & { readonly awaited?: boolean })[] = [];

  /** `shortest` is the least of the tasks' limits. With 0, nothing is watched. */
  constructor(shortest: number) {
    if (shortest === 0) return;
    const source = `onmessage = ({ data }) => (${watch})(data);`;
    const milliseconds = Math.min(Math.max(shortest / 1e7, 1), 1000);
    new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" })
      .postMessage({ milliseconds, slots: SLOTS, numbers: this.#numbers, texts: this.#texts } satisfies Orders);
  }

  /** Watches `code` until it returns, or until the promise that it gives is settled. */
  run<Result>(task: Task, code: () => Result): Result {
    this.#tasks.push(task);
    this.#publish();
    let result: Result;
    try {
      result = code();
    } finally {
      this.#end(task);
    }
    if (result instanceof Promise) {
      const waiting = { ...task, awaited: true };
      this.#tasks.push(waiting);
      this.#publish();
      const end = (): void => this.#end(waiting);
      result.then(end, end);
    }
    return result;
  }

  #end(task: Task): void {
    this.#tasks.splice(this.#tasks.lastIndexOf(task), 1);
    this.#publish();
  }

  #publish(): void {
    const [task, numbers] = [this.#tasks.at(-1), this.#numbers];
    numbers[SLOTS.changes]++;
    numbers[SLOTS.limit] = task?.limit ?? 0;
    if (!task) return;
    // A promise has a timer with the same limit, which ends the run more gently if the thread is free.
    numbers[SLOTS.patience] = task.awaited ? 2 * task.limit : task.limit;
    numbers[SLOTS.time] = task.time ?? NaN;
    numbers[SLOTS.exitCode] = task.exitCode;
    this.#show("who", task.who);
    this.#show("what", task.what);
  }

  #show(part: "who" | "what", text: string): void {
    if (text === this.#shown[part]) return;
    this.#shown[part] = text;
    const length = this.#numbers[SLOTS[part]] = Math.min(text.length, MOST_CHARACTERS);
    for (let index = 0; index < length; index++) this.#texts[part][index] = text.charCodeAt(index);
  }
}
