import { type Command, Option } from "npm:commander@15.1.0";
import demo from "../../../examples/demo.yaml" with { type: "text" };
import { openDeviceListeners, openEpics } from "../../adapters/mod.ts";
import { loadCases } from "../../simulation/mod.ts";
import { addEpicsFlags, type EpicsFlags } from "../epics_flags.ts";
import { execute } from "../execute.ts";
import { addRunFlags, durationFlag, type RunFlags } from "../flags.ts";
import { openRun } from "../open_run.ts";
import { addressFlag, addServeFlags, openDashboard, type ServeFlags } from "../serve.ts";
import { addBackendFlags, addReplaceFlag, addServiceFlags, type ServiceFlags, withServices } from "../services.ts";
import { log } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends RunFlags, ServeFlags, EpicsFlags, ServiceFlags {
  readonly until?: number;
  /** False with `--no-scans`. */
  readonly scans?: boolean;
  /** For `cases`: end with the scans, and write the last readings into this file. */
  readonly readings?: string;
}

export function declareRun(command: Command, backends: readonly string[]): void {
  addRunFlags(command.argument("[CONFIG...]", "files of any dialect, merged in order"))
    .option("--until <T>", "end at this virtual time (default: when nothing is left to do)", durationFlag)
    .option("--no-scans", "leave out the files' scans, so that clients have the devices to themselves");
  addEpicsFlags(addServeFlags(command)).addOption(new Option("--readings <FILE>").hideHelp());
  addReplaceFlag(addBackendFlags(addServiceFlags(command), backends));
  command.option(
    "--manager <[HOST:]PORT>",
    "where MUSCLE3 programs find their manager (default: any port)",
    addressFlag,
  );
}

export const run: Verb = {
  name: "run",
  description: "Run a system and its scans; with no file, the demo beamline.",
  example: "examples/demo.yaml --until 10min --out data",
  declare: (command) => declareRun(command, ["internal", "kafka"]),
  run: (files, flags: Flags) =>
    withServices(flags, async (services) => {
      const isDemo = files.length === 0 && flags.resume === undefined;
      const configs = isDemo ? [{ name: "demo.yaml", text: demo }] : files;
      const run = await openRun(configs, flags, services.prepare, flags.scans === false ? [] : undefined);
      const { simulation } = run;
      const { until, readings } = flags;
      const code = await execute(run, flags, {
        until,
        withScans: readings !== undefined && until === undefined && simulation.spec.scans.length > 0,
        alwaysReady: true,
        begun: () => services.begin(simulation),
        async listen(): Promise<void> {
          await openDashboard(simulation, flags);
          await openDeviceListeners(simulation, log);
          await openEpics(simulation, log, { folders: flags.epicsFolder });
          await services.listen(simulation);
        },
      });
      if (readings !== undefined) (await loadCases()).writeReadings(simulation, readings);
      return code;
    }),
};
