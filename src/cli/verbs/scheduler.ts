import { InputError } from "../../spec/mod.ts";
import { declareRun, run } from "./run.ts";
import type { Verb } from "./verb.ts";

export const scheduler: Verb = {
  name: "scheduler",
  description: "Like run, but the devices run in the processes of `components`, over Kafka.",
  example: "examples/tickit_shutter.yaml --brokers 127.0.0.1:9092",
  declare: (command) => declareRun(command, ["kafka"]),
  run(files, flags: { resume?: string }) {
    if (files.length === 0 && flags.resume === undefined) {
      throw new InputError("scheduler needs a file", "For example: beamtwin scheduler beamline.yaml");
    }
    return run.run(files, { ...flags, schedulesOnly: true } as never);
  },
};
