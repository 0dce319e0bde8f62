import { join } from "node:path";
import { writeNative } from "../config/mod.ts";
import type { Simulation } from "../simulation/mod.ts";
import { RunError } from "../spec/mod.ts";
import type { PluginFlags } from "./flags.ts";
import { ownCommand } from "./own_command.ts";

/** For `--backend kafka` in one command: starts a process that runs all the components. `failed` rejects when it ends. */
export function startComponents(
  { spec, types }: Simulation,
  { brokers, run }: { brokers: readonly string[]; run: string },
  { plugin = [], pluginTimeout }: PluginFlags,
): AsyncDisposable & { failed: Promise<never> } {
  const folder = Deno.makeTempDirSync({ prefix: "beamtwin-" });
  const config = join(folder, "system.yaml");
  Deno.writeTextFileSync(config, writeNative(spec, types));
  const [program, ...own] = ownCommand();
  const flags = [
    `--brokers=${brokers}`,
    `--run-name=${run}`,
    ...plugin.map((path) => `--plugin=${path}`),
    ...pluginTimeout === undefined ? [] : [`--plugin-timeout=${pluginTimeout}ns`],
  ];
  // Detached, so that Ctrl-C reaches the scheduler alone, which then takes a checkpoint and ends it.
  const options = { stdin: "null", stdout: "null", stderr: "piped", detached: true } as const;
  const child = new Deno.Command(program, { args: [...own, "components", config, ...flags], ...options }).spawn();
  const ended = child.output();
  const failed = ended.then(({ stderr }) =>
    Promise.reject(new RunError(`the components' process ended: ${new TextDecoder().decode(stderr).trim()}`))
  );
  failed.catch(() => {});
  return {
    failed,
    async [Symbol.asyncDispose](): Promise<void> {
      try {
        child.kill("SIGKILL");
      } catch {
        // It has ended with the run.
      }
      await ended;
      Deno.removeSync(folder, { recursive: true });
    },
  };
}
