import { InputError } from "../../spec/mod.ts";
import { run } from "./run.ts";
import type { Verb } from "./verb.ts";

export const all: Verb = {
  name: "all",
  description: "tickit's name for run. It keeps to the wall clock unless --speed is given.",
  example: "examples/tickit_shutter.yaml --until 1s",
  declare(command): void {
    run.declare(command);
    command.option("--backend <NAME>", "tickit's flag; all devices run in this process, which it calls internal");
  },
  run(files, { backend = "internal", ...flags }: { backend?: string }) {
    if (files.length === 0) throw new InputError("all needs a file", "For example: beamtwin all beamline.yaml");
    if (backend !== "internal") {
      throw new InputError(`all has no backend "${backend}"`, "Leave the flag out: the devices run in one process.");
    }
    return run.run(files, { speed: 1, ...flags } as never);
  },
};
