import demo from "../../../examples/demo.yaml" with { type: "text" };
import { openDeviceListeners, openEpics } from "../../adapters/mod.ts";
import { addEpicsFlags, type EpicsFlags } from "../epics_flags.ts";
import { execute } from "../execute.ts";
import { addRunFlags, durationFlag, type RunFlags } from "../flags.ts";
import { openRun } from "../open_run.ts";
import { readyLine } from "../ready_line.ts";
import { addServeFlags, openDashboard, type ServeFlags } from "../serve.ts";
import { log } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends RunFlags, ServeFlags, EpicsFlags {
  readonly until?: number;
}

export const run: Verb = {
  name: "run",
  description: "Run a system and its scans; with no file, the demo beamline.",
  example: "examples/demo.yaml --until 10min --out data",
  declare(command): void {
    addRunFlags(command.argument("[CONFIG...]", "files of any dialect, merged in order"))
      .option("--until <T>", "end at this virtual time (default: when nothing is left to do)", durationFlag);
    addEpicsFlags(addServeFlags(command));
  },
  async run(files, flags: Flags): Promise<number> {
    const isDemo = files.length === 0 && flags.resume === undefined;
    const run = await openRun(isDemo ? [{ name: "demo.yaml", text: demo }] : files, flags);
    const { simulation } = run;
    try {
      await openDashboard(simulation, flags);
      await openDeviceListeners(simulation, log);
      await openEpics(simulation, log, { folders: flags.epicsFolder });
      return await execute(run, flags, { until: flags.until, announcement: readyLine(simulation) });
    } finally {
      await Promise.all(simulation.listeners.map((listener) => listener.close()));
    }
  },
};
