import { findRun, numberScansAs, Player, Simulation, surveyJournal, Trace } from "../../simulation/mod.ts";
import { InputError } from "../../spec/mod.ts";
import { loadHdf5 } from "../../storage/mod.ts";
import { execute } from "../execute.ts";
import { addCourseFlags, addPluginFlag, durationFlag, type RunFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { newFolderIn } from "../open_run.ts";
import { Report } from "../report.ts";
import { addServeFlags, openDashboard, type ServeFlags } from "../serve.ts";
import type { Verb } from "./verb.ts";

export const replay: Verb = {
  name: "replay",
  description: "Run again, exactly and with no client, what a live run's journal has.",
  example: "out --speed 10 --trace replayed.jsonl",
  declare(command): void {
    addCourseFlags(addPluginFlag(command.argument("<DIR>", "the run's --out, or one journal in it")))
      .option("--out <DIR>", "the folder for scan files (default: a new one in DIR)")
      .option("--until <T>", "end at this virtual time", durationFlag)
      .option("--json", "print the result as one JSON value");
    addServeFlags(command);
  },
  async run([path], flags: RunFlags & ServeFlags & { until?: number }): Promise<number> {
    const { files, journal, header: { header, end } = {} } = findRun(path);
    if (!header || header.partial) throw new InputError(`${path} has no journal that goes back to the run's start`);
    const { claims } = surveyJournal(journal, end!);
    const config = { name: `the config in ${journal}`, text: header.config };
    // Nothing is served, but a fault may name a device that was.
    const { spec, types } = await loadSystem([config], { ...flags, epics: header.epics });
    const out = flags.out ?? newFolderIn(files.folder, "replay");
    const simulation = new Simulation(spec, { types, out, workers: flags.workers });
    const report = new Report(simulation, flags.json, () => true);
    const trace = flags.trace === undefined ? undefined : new Trace(flags.trace, simulation.kernel);
    numberScansAs(simulation, claims);
    await loadHdf5();
    const player = new Player(simulation, journal, end!);
    const listen = (): Promise<void> => openDashboard(simulation, flags);
    return await execute({ simulation, report, trace, player }, flags, { until: flags.until, listen });
  },
};
