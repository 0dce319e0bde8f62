import { buildBinary } from "../support/binary.ts";
import { checkoutPath } from "../support/checkout.ts";
import { RunningProcess } from "../support/process.ts";
import { pythonPath } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";
import { MILLISECOND, pairsFile } from "./pairs.ts";

// tickit's quickest start is with its own two devices; one from tickit-devices has it load EPICS too.
const FILES = {
  "a source and a sink": `
- { type: tickit.devices.source.Source, name: source, inputs: {}, value: 42 }
- { type: tickit.devices.sink.Sink, name: sink, inputs: { input: { component: source, port: value } } }
`,
  "5 Current → Sink pairs": pairsFile(Array(5).fill(MILLISECOND)),
};

/** From launch to beamtwin's `ready`, and to tickit's first tick, with the same file on both sides. */
export const startup: Benchmark = {
  name: "startup",
  async measure() {
    using folder = scratch();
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
    const results: Result[] = [];
    for (const [name, text] of Object.entries(FILES)) {
      const file = folder.write("system.yaml", text);
      // The first try of each side fills its caches.
      const [ours, theirs] = await leastOf(
        15,
        timeTo(/^ready/, binary, ["run", file]),
        timeTo(/Doing tick/, python, ["-m", "tickit", "all", file]),
      );
      results.push({
        what: `start to ready, ${name}`,
        unit: "ms",
        value: ours,
        against: { name: "tickit", value: theirs },
        target: { atMost: 1 / 3 },
      });
    }
    return results;
  },
};
