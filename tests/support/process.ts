export interface ProcessOptions {
  cwd?: string;
  /** Added to this process's environment, unless `clearEnv` is set. */
  env?: Record<string, string>;
  clearEnv?: boolean;
  /** A guard against a hang, not a measure of speed: the process is killed and the test fails. */
  timeoutMs?: number;
}

export interface Outcome {
  /** 128 plus the signal's number if a signal ended the process. */
  code: number;
  stdout: string;
  stderr: string;
}

const DEFAULT_LIMIT_MS = 120_000;

/** A file with PV names must not take the machine's EPICS port, nor send beacons to its repeater. */
const QUIET_EPICS = { EPICS_CAS_SERVER_PORT: "0", EPICS_CAS_AUTO_BEACON_ADDR_LIST: "NO" };

/** A child process whose output is collected. `await using` kills it when the test ends, however it ends. */
export class RunningProcess implements AsyncDisposable {
  stdout = "";
  stderr = "";
  readonly #child: Deno.ChildProcess;
  readonly #description: string;
  readonly #ended: Promise<number>;
  #running = true;
  #timedOut = false;
  #changed = Promise.withResolvers<void>();

  constructor(program: string, args: string[], { timeoutMs = DEFAULT_LIMIT_MS, env, ...options }: ProcessOptions = {}) {
    this.#description = [program, ...args].join(" ");
    this.#child = new Deno.Command(program, {
      ...options,
      args,
      env: { NO_COLOR: "1", ...QUIET_EPICS, ...env },
      stdin: "null",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    this.#ended = this.#watch(timeoutMs);
  }

  get pid(): number {
    return this.#child.pid;
  }

  /** The first whole line of stderr that starts with, or matches, `wanted`. Throws if the process ends without one. */
  async waitFor(wanted: string | RegExp, stream: "stdout" | "stderr" = "stderr"): Promise<string> {
    const matches = (line: string) => typeof wanted === "string" ? line.startsWith(wanted) : wanted.test(line);
    while (true) {
      const line = this[stream].split("\n").slice(0, -1).find(matches);
      if (line !== undefined) return line;
      if (!this.#running) throw this.#failure(`${this.#timedOut ? "timed out" : "ended"} before printing ${wanted}`);
      await this.#changed.promise;
    }
  }

  signal(signal: Deno.Signal): void {
    try {
      this.#child.kill(signal);
    } catch (error) {
      // Deno throws these when the process has already ended.
      if (!(error instanceof TypeError || error instanceof Deno.errors.NotFound)) throw error;
    }
  }

  async finished(): Promise<Outcome> {
    const code = await this.#ended;
    if (this.#timedOut) throw this.#failure("timed out");
    return { code, stdout: this.stdout, stderr: this.stderr };
  }

  /** Sends a signal, Ctrl-C by default, and waits for the end. */
  stop(signal: Deno.Signal = "SIGINT"): Promise<Outcome> {
    this.signal(signal);
    return this.finished();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.signal("SIGKILL");
    await this.#ended;
  }

  async #watch(timeoutMs: number): Promise<number> {
    const abandon = new AbortController();
    const limit = setTimeout(() => {
      this.#timedOut = true;
      this.signal("SIGKILL");
      // A grandchild may hold the pipes open.
      abandon.abort();
    }, timeoutMs);
    await Promise.allSettled([this.#collect("stdout", abandon.signal), this.#collect("stderr", abandon.signal)]);
    const { code } = await this.#child.status;
    clearTimeout(limit);
    this.#running = false;
    this.#announce();
    return code;
  }

  #collect(stream: "stdout" | "stderr", signal: AbortSignal): Promise<void> {
    const decoder = new TextDecoder();
    const write = (bytes: Uint8Array) => {
      this[stream] += decoder.decode(bytes, { stream: true });
      this.#announce();
    };
    return this.#child[stream].pipeTo(new WritableStream({ write }), { signal });
  }

  #announce(): void {
    this.#changed.resolve();
    this.#changed = Promise.withResolvers();
  }

  #failure(what: string): Error {
    return new Error(`${this.#description}\n${what}; its stderr:\n${this.stderr}`);
  }
}

/** Runs a program to its end, whatever its exit code. */
export function runProcess(program: string, args: string[], options?: ProcessOptions): Promise<Outcome> {
  return new RunningProcess(program, args, options).finished();
}

/** The stdout of a program that must succeed. */
export async function outputOf(program: string, args: string[], options?: ProcessOptions): Promise<string> {
  const { code, stdout, stderr } = await runProcess(program, args, options);
  if (code !== 0) throw new Error(`${[program, ...args].join(" ")}\nexited with ${code}:\n${stderr || stdout}`);
  return stdout;
}
