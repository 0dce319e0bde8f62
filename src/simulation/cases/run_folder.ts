import { createHash } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { join, parse, resolve } from "node:path";
import { openResources, type ResourceOptions } from "../../config/mod.ts";
import { type JobArray, type LaunchRequest, loadLauncher, type TaskExit } from "../../coupling/mod.ts";
import { formatDuration, InputError, Problems, RunError, sourced, timerDelay } from "../../spec/mod.ts";
import { PARAMETERS, type PreparedRun } from "./prepare_run.ts";

const FORMAT_VERSION = 1;
/** Written last, so a folder with it is whole. */
const RECORD = "run.json";

/** The request's `env` goes over this process's own. */
async function runHere(request: LaunchRequest, signal: AbortSignal, timeout: number | undefined): Promise<TaskExit> {
  const launcher = new (await loadLauncher()).Launcher();
  const stop = (): void => void launcher.stop();
  const timer = timeout === undefined ? undefined : setTimeout(stop, timerDelay(timeout));
  signal.addEventListener("abort", stop);
  const began = performance.now();
  try {
    signal.throwIfAborted();
    const { exited, log } = launcher.launch({ ...request, env: { ...Deno.env.toObject(), ...request.env } });
    return { ...await exited, log, seconds: (performance.now() - began) / 1000 };
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", stop);
    await launcher.stop();
  }
}

/** The folder of one run. Its name follows from all that the result depends on, so a change makes a new one. */
export class RunFolder {
  readonly path: string;
  readonly #run: PreparedRun;
  readonly #output: string;
  readonly #fingerprint: string;

  constructor(out: string, label: string, run: PreparedRun, output: string = run.output) {
    const readable = [...label.normalize("NFC").replace(/[^\p{L}\p{N}=.+-]+/gu, "_")].slice(0, 60).join("").replace(
      /^[._-]+|[._]+$/g,
      "",
    );
    this.#fingerprint = run.fingerprint();
    const digest = createHash("sha256").update(`${label}\n${this.#fingerprint}`).digest("hex");
    this.path = join(out, `${readable || "case"}-${digest.slice(0, 10)}`);
    this.#run = run;
    this.#output = output;
  }

  get isWhole(): boolean {
    return existsSync(join(this.path, RECORD)) && this.#resultFile() !== undefined;
  }

  /**
   * Gives false if its inputs changed meanwhile, so that the result cannot serve a later call. Throws a RunError if the
   * program fails. `timeout` is in nanoseconds. It joins an `array` before it returns.
   */
  async run(signal: AbortSignal, timeout: number | undefined, array?: JobArray): Promise<boolean> {
    this.#setAsideEarlierAttempt();
    const cwd = resolve(this.path);
    const { files, seed = 0 } = this.#run;
    Deno.mkdirSync(cwd, { recursive: true });
    for (const [name, text] of Object.entries(files)) Deno.writeTextFileSync(join(cwd, name), text);
    const command = this.#run.command(cwd);
    const env = {
      BEAMTWIN_SEED: String(seed),
      ...PARAMETERS in files && { BEAMTWIN_PARAMETERS: join(cwd, PARAMETERS) },
    };

    const request = { command, env, cwd, logFolder: cwd };
    const exit = await (array ? array.add(request, timeout) : runHere(request, signal, timeout));
    signal.throwIfAborted();
    if (exit.stopped) throw new RunError(`it was stopped after its time limit of ${formatDuration(timeout!)}`);
    if (exit.code !== 0) throw new RunError(`its driver ${(await loadLauncher()).describeExit(exit, exit.log)}`);
    if (!this.#resultFile()) throw new RunError(`its driver left no ${this.#output} in ${this.path}`);
    const fingerprint = this.#run.fingerprint();
    if (fingerprint !== this.#fingerprint) return false;
    const record = {
      format_version: FORMAT_VERSION,
      fingerprint,
      command,
      wall_seconds: exit.seconds,
    };
    Deno.writeTextFileSync(join(cwd, RECORD), `${JSON.stringify(record, null, 2)}\n`);
    return true;
  }

  /** Throws a RunError if it cannot be read. */
  async result(options: ResourceOptions): Promise<unknown> {
    const input = { value: this.#resultFile()! };
    const resources = await openResources(options, new Problems());
    try {
      const isScan = /scan_\d+\.nxs$/.test(input.value);
      return (await (isScan
        ? resources.read({ input, options: sourced({ dataset: "/entry/data" }) })
        : resources.load(input, true))).value;
    } catch (cause) {
      throw cause instanceof InputError
        ? new RunError(`its result cannot be read: ${cause.message}`, { cause })
        : cause;
    }
  }

  /** The case may leave out the extension. Of a scan's two files the NeXus one is meant. */
  #resultFile(): string | undefined {
    const named = resolve(this.path, this.#output);
    if (existsSync(named)) return named;
    const { dir, base } = parse(named);
    const names = existsSync(dir) ? readdirSync(dir).filter((name) => parse(name).name === base).sort() : [];
    const name = names.find((name) => name.endsWith(".nxs")) ?? names[0];
    return name && join(dir, name);
  }

  #setAsideEarlierAttempt(): void {
    for (let number = 1; existsSync(this.path); number++) {
      const aside = `${this.path}.attempt-${number}`;
      if (!existsSync(aside)) Deno.renameSync(this.path, aside);
    }
  }
}
