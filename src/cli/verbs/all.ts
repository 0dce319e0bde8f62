import { InputError } from "../../spec/mod.ts";
import { run } from "./run.ts";
import type { Verb } from "./verb.ts";

export const all: Verb = {
  name: "all",
  description: "tickit's name for run. It keeps to the wall clock unless --speed is given.",
  example: "examples/tickit_shutter.yaml --until 1s",
  declare: run.declare,
  run(files, flags: object) {
    if (files.length === 0) throw new InputError("all needs a file", "For example: beamtwin all beamline.yaml");
    return run.run(files, { speed: 1, ...flags } as never);
  },
};
