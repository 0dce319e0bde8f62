import { freePort } from "../epics/base_ioc.ts";
import { checkoutPath } from "../support/checkout.ts";
import { start } from "../support/cli.ts";
import { RunningProcess } from "../support/process.ts";
import { pythonPath, runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";

const TYPE = "tickit_devices.synchrotron.synchrotron_machine.SynchrotronMachineStatus";

/** Queries a second from clients that wait for each answer, in tickit and in beamtwin, on one file. */
export const tcp: Benchmark = {
  name: "tcp",
  async measure() {
    const port = freePort();
    using folder = scratch();
    const file = folder.write(
      "status.yaml",
      `- { type: ${TYPE}, name: status, inputs: {}, host: 127.0.0.1, port: ${port} }`,
    );
    await using _tickit = new RunningProcess(await pythonPath("tickit"), [
      checkoutPath("tests/bench/tcp_tickit.py"),
      file,
    ]);
    await using beamtwin = start(["all", file, "--set", "status.port=0", "--set", "status.epics=false"], {
      cwd: folder.path,
    });
    const [, ourPort] = /status on 127\.0\.0\.1:(\d+)/.exec(await beamtwin.waitFor("ready"))!;

    const client = new URL("tcp_round_trips.py", import.meta.url);
    const results: Result[] = [];
    for (const clients of [1, 10]) {
      const roundTrip = (port: unknown) => async () =>
        Number(await runPython("tickit", client, [`${port}`, `${clients}`]));
      const [ours, theirs] = await leastOf(4, roundTrip(ourPort), roundTrip(port));
      results.push({
        what: `TCP round trips, ${clients === 1 ? "one client" : `${clients} clients`}`,
        unit: "/s",
        value: 1 / ours,
        against: { name: "tickit", value: 1 / theirs },
        target: { atLeast: 3 },
      });
    }
    return results;
  },
};
