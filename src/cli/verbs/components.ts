import { existsSync } from "node:fs";
import { loadComponents } from "../../simulation/mod.ts";
import { INTERRUPTED } from "../interrupts.ts";
import { addConfigFlags, addPluginTimeoutFlag, type ConfigFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { addBackendFlags, addBrokersFlag, type KafkaFlags, kafkaOptions } from "../services.ts";
import { counted, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

const isFile = (path: string): boolean => existsSync(path) && Deno.statSync(path).isFile;

export const components: Verb = {
  name: "components",
  description: "Run the named devices, or all, for a `scheduler` of the same files.",
  example: "shutter sink examples/tickit_shutter.yaml --brokers 127.0.0.1:9092",
  declare(command): void {
    command.usage("[options] [NAME...] <CONFIG...>").argument("<ARGUMENT...>", "names, and then the scheduler's files");
    addBackendFlags(addBrokersFlag(addPluginTimeoutFlag(addConfigFlags(command))), ["kafka"]);
  },
  async run(args, flags: ConfigFlags & KafkaFlags): Promise<number> {
    const firstFile = args.slice(0, -1).findLastIndex((arg) => !isFile(arg)) + 1;
    const system = await loadSystem(args.slice(firstFile), flags);
    const { serveComponents } = await loadComponents();
    const { updates, interrupted } = await serveComponents(system, args.slice(0, firstFile), kafkaOptions(flags));
    print(flags.json ? JSON.stringify({ updates }) : `Made ${counted(updates, "update")}.`);
    return interrupted ? INTERRUPTED : 0;
  },
};
