import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError } from "npm:commander@15.1.0";
import type { Simulation } from "../simulation/mod.ts";
import { InputError } from "../spec/mod.ts";

const DEFAULT_PORT = "8080";
const ADDRESS = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d+)$/i;

export interface ServeFlags {
  readonly serve?: { readonly host: string; readonly port: number };
  readonly token?: string;
}

export function addressFlag(text: string): NonNullable<ServeFlags["serve"]> {
  const [, bracketed, plain, port] = ADDRESS.exec(text) ?? [];
  if (!(Number(port) <= 65535)) {
    throw new InvalidArgumentError("Give PORT or HOST:PORT, as in 8080 or 127.0.0.1:8080, with a port up to 65535.");
  }
  return { host: (bracketed ?? plain)?.toLowerCase() || "127.0.0.1", port: Number(port) };
}

/** Anything else after `--serve` is taken for an address, so that a mistyped one is reported as such. */
function isConfig(text: string): boolean {
  return !ADDRESS.test(text) && (existsSync(text) || /^[^:]*(\.[a-z]\w*$|\/)/i.test(text));
}

export function addServeFlags(command: Command): Command {
  // An optional value would swallow the file in `--serve beamline.yaml`, and files must keep their order.
  const parseOptions = command.parseOptions.bind(command);
  command.parseOptions = (args) =>
    parseOptions(
      args.map((arg, at) => arg === "--serve" && isConfig(args[at + 1] ?? "") ? `${arg}=${DEFAULT_PORT}` : arg),
    );
  const serve = command
    .createOption("--serve [[HOST:]PORT]", "serve the dashboard and the HTTP API on 127.0.0.1; port 0 picks a free one")
    .preset(DEFAULT_PORT).argParser(addressFlag);
  return command.addOption(serve)
    .option("--token <TEXT>", "what the dashboard's clients must give; any other HOST needs it (or BEAMTWIN_TOKEN)");
}

/** Adds the dashboard to the simulation's listeners, if the flags ask for it. */
export async function openDashboard(simulation: Simulation, flags: ServeFlags): Promise<void> {
  if (!flags.serve) {
    if (flags.token !== undefined) throw new InputError("--token is for the dashboard", "Add --serve.");
    return;
  }
  const token = flags.token ?? (Deno.env.get("BEAMTWIN_TOKEN") || undefined);
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new InputError("the token must be ASCII letters, digits and punctuation, with no space");
  }
  const { serveDashboard } = await import("../dashboard/mod.ts");
  simulation.listeners.push(serveDashboard(simulation, { ...flags.serve, token }));
}
