import { setTimeout as delay } from "node:timers/promises";
import { loadScheduler, type Scheduler, type Simulation } from "../simulation/mod.ts";
import { describeFailure, RunError } from "../spec/mod.ts";
import { commandLine, resuming } from "./command_line.ts";
import { warn } from "./open_run.ts";
import { OwnComponents } from "./own_components.ts";
import { pluginDigest } from "./plugins/plugin_files.ts";
import { kafkaOptions, type ServiceFlags } from "./services.ts";

/** Wall milliseconds: between checkpoints where the files ask for none, and for the last of them to reach the disk. */
const [CHECKPOINT_EVERY, CHECKPOINT_PATIENCE] = [10_000, 2000];

/** The scheduler's side of a run over Kafka, as a command has it. */
export class SplitRun {
  readonly #flags: ServiceFlags;
  #scheduler?: Scheduler;
  #own?: OwnComponents;
  /** The folder from which it can be resumed, once there is one. */
  #resumable?: string;
  #checkpointing?: Promise<void>;
  #timer?: ReturnType<typeof setInterval>;

  constructor(flags: ServiceFlags) {
    this.#flags = flags;
  }

  /** The user has stopped it while it waited for another process. */
  get interrupted(): boolean {
    return this.#scheduler?.failure !== undefined && this.#scheduler.interrupted;
  }

  /** Waits until every component has a process. */
  async gather(simulation: Simulation): Promise<void> {
    const { schedulesOnly, brokers, runName, replaceWithin = 0 } = this.#flags;
    const options = kafkaOptions({ brokers, runName: schedulesOnly ? runName : crypto.randomUUID() });
    const own = this.#own = schedulesOnly ? undefined : new OwnComponents(simulation, options, this.#flags);
    const { Scheduler } = await loadScheduler();
    const replace = own && (() => void own.start());
    this.#scheduler = await Scheduler.start(simulation, {
      ...options,
      replaceWithin,
      replace,
      plugins: pluginDigest(),
    });
    await this.#scheduler.connect();
    await Promise.race([this.#scheduler.gather(), ...own ? [own.start()] : []]);
  }

  /** Any process may be lost, so it takes checkpoints even if the files have no rule. It goes on where it cannot. */
  begin(simulation: Simulation): void {
    const { kernel, out, spec: { checkpoints: { simulationTime, wallclockTime } } } = simulation;
    if (simulationTime.length + wallclockTime.length > 0) return void (this.#resumable = out);
    let steps: number | undefined;
    const take = (): void => {
      if (kernel.steps === steps) return;
      steps = kernel.steps;
      this.#checkpointing = simulation.requestCheckpoint?.().then(() => void (this.#resumable = out), (thrown) => {
        clearInterval(this.#timer);
        if (simulation.requestCheckpoint) warn(`the run goes on without checkpoints: ${describeFailure(thrown)}`);
      });
    };
    this.#timer = setInterval(take, CHECKPOINT_EVERY);
    take();
  }

  /** Ends the other processes after a failure. Gives what is to be reported of it. */
  async fail(thrown: unknown): Promise<unknown> {
    // The kernel would blame whichever device's turn it was.
    const failure = this.#scheduler?.failure;
    await this.close(describeFailure(failure ?? thrown));
    if (!failure) return thrown;
    await Promise.race([this.#checkpointing, delay(CHECKPOINT_PATIENCE)]);
    if (this.#resumable === undefined) return failure;
    const others = this.#own ? [] : this.#scheduler!.commands;
    const commands = [commandLine(resuming(Deno.args, this.#resumable)), ...others].map((line) => `\n    ${line}`);
    const advice = `To carry on from the last checkpoint, ${this.#own ? "run" : "start each of these"}:`;
    return new RunError(`${failure.message}\n  ${advice}${commands.join("")}`, { cause: failure });
  }

  async close(failure?: string): Promise<void> {
    clearInterval(this.#timer);
    await this.#scheduler?.close(failure);
    await this.#own?.[Symbol.asyncDispose]();
  }
}
