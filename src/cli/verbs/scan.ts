import { openEpics } from "../../adapters/mod.ts";
import { InputError } from "../../spec/mod.ts";
import { addEpicsFlags, type EpicsFlags } from "../epics_flags.ts";
import { execute } from "../execute.ts";
import { addRunFlags, type RunFlags } from "../flags.ts";
import { openRun } from "../open_run.ts";
import { addScanFlags, type ScanFlags, scanOf } from "../scan_flags.ts";
import { addServeFlags, openDashboard, type ServeFlags } from "../serve.ts";
import { addServiceFlags, type ServiceFlags, withServices } from "../services.ts";
import { log } from "../terminal.ts";
import type { Verb } from "./verb.ts";

type Flags = RunFlags & ServeFlags & ScanFlags & EpicsFlags & ServiceFlags;

export const scan: Verb = {
  name: "scan",
  description: "Run one scan, in place of the files' own.",
  example: "examples/demo.yaml --axis x=-30:30:121 --read diode --exposure 10ms",
  declare(command): void {
    addRunFlags(addScanFlags(command.argument("[CONFIG...]", "files of any dialect, merged in order")));
    addServiceFlags(addEpicsFlags(addServeFlags(command)));
  },
  run: (files, flags: Flags) =>
    withServices(flags, async (services) => {
      const resumesIts = flags.resume !== undefined && flags.axis === undefined && flags.count === undefined;
      if (files.length === 0 && flags.resume === undefined) throw new InputError("scan needs a file", "See --help.");
      const run = await openRun(files, flags, services.prepare, resumesIts ? [] : [scanOf(flags)]);
      const { simulation } = run;
      const code = await execute(run, flags, {
        withScans: true,
        async listen(): Promise<void> {
          await openDashboard(simulation, flags);
          await openEpics(simulation, log, { folders: flags.epicsFolder, listen: flags.epics !== undefined });
          await services.listen(simulation);
        },
      });
      // A client may have stopped its motor, or aborted it.
      return code === 0 && simulation.scans[0]?.status.failure !== undefined ? 1 : code;
    }),
};
