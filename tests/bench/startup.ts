import { buildBinary } from "../support/binary.ts";
import { checkoutPath } from "../support/checkout.ts";
import { RunningProcess } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf } from "./benchmark.ts";

// tickit's own two devices: one from tickit-devices would slow its start by loading EPICS.
const FILE = `
- { type: tickit.devices.source.Source, name: source, inputs: {}, value: 42 }
- { type: tickit.devices.sink.Sink, name: sink, inputs: { input: { component: source, port: value } } }
`;

/** From launch to beamtwin's `ready`, and to tickit's first tick, on one file. */
export const startup: Benchmark = {
  name: "startup",
  async measure() {
    using folder = scratch();
    const file = folder.write("system.yaml", FILE);
    const python = await pythonPath("tickit");
    // Built afresh, since an older binary would measure older code.
    const binary = checkoutPath("dist/beamtwin");
    await buildBinary(binary);

    const timeTo = (line: RegExp, program: string, args: string[]) => async () => {
      const started = performance.now();
      await using running = new RunningProcess(program, args, { env: { XDG_CACHE_HOME: folder.path } });
      await running.waitFor(line);
      return performance.now() - started;
    };
    // Both sides fill their caches in a run of their own; beamtwin's must end normally to keep its code cache.
    await new RunningProcess(binary, ["run", file], { env: { XDG_CACHE_HOME: folder.path } }).finished();
    const [ours, theirs] = await leastOf(
      10,
      timeTo(/^ready/, binary, ["run", file]),
      timeTo(/Doing tick/, python, ["-m", "tickit", "all", file]),
    );
    return [{
      what: "start to ready, the binary once unpacked",
      unit: "ms",
      value: ours,
      against: { name: "tickit", value: theirs },
      target: { atMost: 1 / 3 },
    }];
  },
};
