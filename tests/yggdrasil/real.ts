import { delimiter, dirname, join } from "node:path";
import { pythonPath } from "../support/python.ts";

/** yggdrasil's own command, and an environment in which both it and beamtwin use the same Python. */
export async function realYggdrasil(): Promise<{ yggrun: string; env: Record<string, string> }> {
  const bin = dirname(await pythonPath("yggdrasil"));
  const VIRTUAL_ENV = dirname(bin);
  // Where it finds no settings, it installs packages for R and Julia from the network. These also keep it
  // to System V queues, which it chooses by itself on Linux.
  Deno.writeTextFileSync(join(VIRTUAL_ENV, ".yggdrasil.cfg"), '[python]\ncommtypes = ["value", "ipc", "buffer"]\n');
  return {
    yggrun: join(bin, "yggrun"),
    env: { PATH: bin + delimiter + Deno.env.get("PATH"), VIRTUAL_ENV, YGG_DEFAULT_COMM: "ipc" },
  };
}
