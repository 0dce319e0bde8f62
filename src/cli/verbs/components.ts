import { existsSync } from "node:fs";
import { loadComponents } from "../../simulation/mod.ts";
import { RunError } from "../../spec/mod.ts";
import { INTERRUPTED } from "../interrupts.ts";
import { addConfigFlags, addPluginTimeoutFlag, type ConfigFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { addBackendFlags, addBrokersFlag, type KafkaFlags, kafkaOptions } from "../services.ts";
import { counted, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends ConfigFlags, KafkaFlags {
  /** The scheduler has started it, on the same terminal, and does the talking. */
  readonly child?: boolean;
}

const isFile = (path: string): boolean => existsSync(path) && Deno.statSync(path).isFile;

export const components: Verb = {
  name: "components",
  description: "Run the named devices, or all, for a `scheduler` of the same files.",
  example: "shutter sink examples/tickit_shutter.yaml --brokers 127.0.0.1:9092",
  declare(command): void {
    command.usage("[options] [NAME...] <CONFIG...>").argument("<ARGUMENT...>", "names, and then the scheduler's files");
    addBackendFlags(addBrokersFlag(addPluginTimeoutFlag(addConfigFlags(command))), ["kafka"]);
    command.addOption(command.createOption("--child").hideHelp());
  },
  async run(args, flags: Flags): Promise<number> {
    const { child, json } = flags;
    // The pipe closes when the scheduler ends, however it does.
    if (child) Deno.stdin.read(new Uint8Array(1)).then(() => Deno.exit(1));
    const firstFile = args.slice(0, -1).findLastIndex((arg) => !isFile(arg)) + 1;
    const system = await loadSystem(args.slice(firstFile), flags);
    const { serveComponents } = await loadComponents();
    const command = (await import("../command_line.ts")).commandLine(Deno.args);
    const plugins = (await import("../plugins/plugin_files.ts")).pluginDigest();
    const options = { ...kafkaOptions(flags), command, plugins, ...child && { log(): void {} } };
    const { updates, interrupted, failure } = await serveComponents(system, args.slice(0, firstFile), options);
    if (child) return 0;
    if (failure !== undefined && !interrupted) throw new RunError(`the run has failed: ${failure}`);
    print(json ? JSON.stringify({ updates }) : `Made ${counted(updates, "update")}.`);
    return interrupted ? INTERRUPTED : 0;
  },
};
