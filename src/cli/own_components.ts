import { join } from "node:path";
import { writeNative } from "../config/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import { RunError } from "../spec/mod.ts";
import type { PluginFlags } from "./flags.ts";
import { ownCommand } from "./own_command.ts";

/** For `--backend kafka` in one command: the process that runs all the components. */
export class OwnComponents implements AsyncDisposable {
  readonly #folder = Deno.makeTempDirSync({ prefix: "beamtwin-" });
  readonly #command: string[];
  #child?: Deno.ChildProcess;

  constructor(
    { spec, types }: Simulation,
    { brokers, run }: { brokers: readonly string[]; run: string },
    { plugin = [], pluginTimeout }: PluginFlags,
  ) {
    const config = join(this.#folder, "system.yaml");
    Deno.writeTextFileSync(config, writeNative(spec, types));
    this.#command = [
      ...ownCommand(),
      "components",
      config,
      "--child",
      "--log-level=ERROR",
      `--brokers=${brokers}`,
      `--run-name=${run}`,
      ...plugin.map((path) => `--plugin=${path}`),
      ...pluginTimeout === undefined ? [] : [`--plugin-timeout=${pluginTimeout}ns`],
    ];
  }

  /** In place of any earlier one, which may only hang. What it gives rejects when the process ends. */
  start(): Promise<never> {
    this.#kill();
    const [program, ...args] = this.#command;
    // Detached, so that Ctrl-C reaches the scheduler alone, which then takes a checkpoint and ends it.
    this.#child = new Deno.Command(program, { args, stdin: "piped", detached: true }).spawn();
    const ended = this.#child.status.then(({ code, signal }) =>
      Promise.reject(new RunError(`the components' process ended with ${signal ?? `exit code ${code}`}`))
    );
    ended.catch(() => {});
    return ended;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#kill();
    await this.#child?.status;
    Deno.removeSync(this.#folder, { recursive: true });
  }

  #kill(): void {
    try {
      this.#child?.kill("SIGKILL");
    } catch {
      // It has ended by itself.
    }
  }
}
