import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { describeFailure, InputError, RunError } from "../../spec/mod.ts";
import { type Exit, lastLines, type LaunchRequest } from "./launcher.ts";
import { shellWord } from "./start_script.ts";

/** Each task counts against a site's limit on jobs. Beyond this, or Slurm's MaxArraySize, a task takes several programs. */
const MOST_TASKS = 1000;
/** Wall milliseconds between two looks at the queue, at first and after a long wait. */
const [FIRST_LOOK, LAST_LOOK] = [500, 30_000];
/** Looks for which an exit file may lag behind the end of its job on a network file system. */
const LATE_LOOKS = 4;
/** Slurm's reasons for a wait that ends by itself. */
const ORDINARY_WAITS = ["None", "Priority", "Resources", "JobArrayTaskLimit"];
/** What `timeout` ends with when its time is up, and when it then had to kill. */
const TIMED_OUT = [124, 137];

export interface JobArrayOptions {
  /** Gets a folder for the job's scripts and Slurm's own output. The nodes must see it under the same path. */
  readonly out: string;
  /** Tasks at a time; by default as many as Slurm allows. */
  readonly limit?: number;
  /** Further options of sbatch. */
  readonly sbatch: readonly string[];
  log(line: string): void;
}

export interface TaskExit extends Exit {
  /** Without the time in the queue. */
  readonly seconds: number;
  readonly log: string;
}

interface Task extends PromiseWithResolvers<TaskExit> {
  readonly script: string;
  readonly log: string;
  readonly timeout: number;
}

async function slurm(program: string, ...args: string[]): Promise<string> {
  // A user's own filters for these two would hide the job.
  const env = Object.fromEntries(
    Object.entries(Deno.env.toObject()).filter(([name]) => !/^S(QUEUE|CANCEL)_/.test(name)),
  );
  let ended;
  try {
    ended = await new Deno.Command(program, { args, env, clearEnv: true, stdin: "null" }).output();
  } catch (thrown) {
    throw new InputError(
      `cannot run Slurm's ${program}: ${describeFailure(thrown)}`,
      "Is this a cluster's login node?",
    );
  }
  const { success, stdout, stderr } = ended;
  const [output, complaint] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
  if (!success) throw new RunError(`${program} failed: ${complaint || output}`);
  return output;
}

/** Programs that run as one Slurm job array. Each leaves its exit code in a file, so no accounting database is needed. */
export class JobArray {
  readonly #options: JobArrayOptions;
  /** The same for every array of this folder. */
  readonly #name: string;
  readonly #tasks = new Map<number, Task>();
  #mostTasks = MOST_TASKS;

  private constructor(options: JobArrayOptions) {
    this.#options = options;
    this.#name = `beamtwin-${createHash("sha256").update(resolve(options.out)).digest("hex").slice(0, 10)}`;
  }

  /** Cancels what a killed call has left running in `out`, which must be the caller's alone. */
  static async open(options: JobArrayOptions): Promise<JobArray> {
    const array = new JobArray(options);
    const config = await slurm("scontrol", "show", "config");
    array.#mostTasks = Math.min(MOST_TASKS, Number(/^MaxArraySize\s*=\s*([1-9]\d*)/m.exec(config)?.[1] ?? MOST_TASKS));
    await array.#cancel();
    return array;
  }

  /** `env` goes over this process's own. `timeout` is in nanoseconds. It ends during `run`. */
  add({ command, env, cwd, logFolder }: LaunchRequest, timeout?: number): Promise<TaskExit> {
    const [stdout, log] = ["stdout.txt", "stderr.txt"].map((name) => join(logFolder, name));
    const seconds = (timeout ?? Infinity) / 1e9;
    const script = [
      `cd ${shellWord(cwd)} || exit`,
      ...Object.entries(env).map(([name, value]) => `export ${name}=${shellWord(value)}`),
      `exec ${timeout ? `timeout -k 2 ${seconds} ` : ""}${command.map(shellWord).join(" ")} >>${shellWord(stdout)} 2>>${
        shellWord(log)
      }\n`,
    ].join("\n");
    const task = { ...Promise.withResolvers<TaskExit>(), script, log, timeout: seconds };
    this.#tasks.set(this.#tasks.size, task);
    return task.promise;
  }

  /** Submits all that were added, and follows them to their end. The signal cancels the job. If it throws, none ends. */
  async run(signal: AbortSignal): Promise<void> {
    if (this.#tasks.size > 0 && !signal.aborted) await this.#follow(await this.#submit(), signal);
    if (!signal.aborted) return;
    await this.#cancel();
    for (const { reject } of this.#tasks.values()) reject(signal.reason);
  }

  async #submit(): Promise<{ id: string; folder: string; width: number }> {
    const { out, limit, sbatch, log } = this.#options;
    const [count, width] = [this.#tasks.size, Math.min(this.#tasks.size, this.#mostTasks)];
    Deno.mkdirSync(join(out, "slurm"), { recursive: true });
    const folder = resolve(Deno.makeTempDirSync({ dir: join(out, "slurm"), prefix: "job-" }));
    Deno.mkdirSync(join(folder, "exits"));
    for (const [index, { script }] of this.#tasks) Deno.writeTextFileSync(join(folder, `${index}.sh`), script);
    const job = [
      "#!/bin/sh",
      `cd ${shellWord(folder)} || exit`,
      `for index in $(seq "$SLURM_ARRAY_TASK_ID" ${width} ${count - 1}); do`,
      "  began=$(date +%s.%N)",
      '  /bin/sh "$index.sh"',
      '  echo "$? $began $(date +%s.%N)" >"$index.exit" && mv "$index.exit" "exits/$index"',
      "done\n",
    ];
    Deno.writeTextFileSync(join(folder, "job.sh"), job.join("\n"));
    const own = [`--job-name=${this.#name}`, `--array=0-${width - 1}${limit ? `%${limit}` : ""}`, `--chdir=${folder}`];
    // A task that started again would meet the files of its first try.
    const answer = await slurm(
      "sbatch",
      ...sbatch,
      ...own,
      `--output=${folder.replaceAll("%", "%%")}/task-%a.txt`,
      "--no-requeue",
      "--parsable",
      join(folder, "job.sh"),
    );
    const [id] = /^\d+(?=;|$)/m.exec(answer) ?? [];
    if (id === undefined) throw new RunError(`sbatch has submitted no job${answer && `: ${answer}`}`);
    log(`Submitted Slurm job ${id}, an array of ${width}.`);
    return { id, folder, width };
  }

  async #follow(
    { id, folder, width }: { id: string; folder: string; width: number },
    signal: AbortSignal,
  ): Promise<void> {
    const began = performance.now();
    const told = new Set(ORDINARY_WAITS);
    for (let late = 0, warned = false; this.#tasks.size > 0 && late < LATE_LOOKS;) {
      const wait = Math.min(LAST_LOOK, FIRST_LOOK + (performance.now() - began) / 20);
      if (!await delay(wait, true, { signal }).catch(() => false)) return this.#collect(folder);
      try {
        const queue = await this.#queue();
        late = queue.length > 0 ? 0 : late + 1;
        for (const { state, reason } of queue) {
          if (state !== "PENDING" || told.has(reason)) continue;
          told.add(reason);
          this.#options.log(`warning: Slurm job ${id} waits, for the reason ${reason}; Ctrl-C cancels it`);
        }
      } catch (thrown) {
        // The tasks go on while the controller is away.
        if (!warned) this.#options.log(`warning: ${describeFailure(thrown)}; still waiting`);
        warned = true;
      }
      this.#collect(folder);
    }
    for (const [index, { reject }] of this.#tasks) {
      const words = lastLines(join(folder, `task-${index % width}.txt`), 5).map((line) => `\n  | ${line}`).join("");
      reject(new RunError(`Slurm ended task ${id}_${index % width} before the program had finished${words}`));
    }
  }

  #collect(folder: string): void {
    for (const name of readdirSync(join(folder, "exits"))) {
      const task = this.#tasks.get(Number(name));
      if (!task) continue;
      const [code, from, to] = Deno.readTextFileSync(join(folder, "exits", name)).split(" ").map(Number);
      const stopped = TIMED_OUT.includes(code) && to - from >= task.timeout;
      task.resolve({ code, signal: null, stopped, seconds: to - from, log: task.log });
      this.#tasks.delete(Number(name));
    }
  }

  async #queue(): Promise<{ state: string; reason: string }[]> {
    const lines = await slurm("squeue", "--noheader", "--all", "--format=%T %r", ...this.#own);
    return Array.from(lines.matchAll(/^(\S+) ?(.*)$/gm), ([, state, reason]) => ({ state, reason }));
  }

  async #cancel(): Promise<void> {
    await slurm("scancel", ...this.#own);
    for (let looks = 0; looks < 60 && (await this.#queue()).length > 0; looks++) await delay(FIRST_LOOK);
  }

  get #own(): string[] {
    return [`--name=${this.#name}`, `--user=${Deno.uid()}`];
  }
}
