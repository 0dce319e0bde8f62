import { listPvs } from "../../adapters/mod.ts";
import { Simulation } from "../../simulation/mod.ts";
import { formatProblem, printable } from "../../spec/mod.ts";
import { addPrefixFlag } from "../epics_flags.ts";
import { addConfigFlags, type ConfigFlags } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { log, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

export const pvs: Verb = {
  name: "pvs",
  description: "List the EPICS records that run would serve.",
  example: "examples/demo.yaml --epics BL01:",
  declare: (command) =>
    addPrefixFlag(addConfigFlags(command.argument("<CONFIG...>", "files of any dialect, merged in order"))),
  async run(files, flags: ConfigFlags): Promise<void> {
    let { spec, types } = await loadSystem(files, flags);
    if (flags.epics === undefined && !spec.components.values().some(({ epics }) => epics)) {
      log("The files give no PV names. With --epics PREFIX, these are served, each after the prefix.");
      spec = {
        ...spec,
        components: new Map(Array.from(spec.components, ([name, one]) => [name, { ...one, epicsPrefix: "" }])),
      };
    }
    const simulation = new Simulation(spec, { types, out: "out" });
    simulation.warningListeners.add((warning) => log(formatProblem(warning)));
    const records = await listPvs(simulation);
    if (flags.json) return print(JSON.stringify(records, null, 2));
    const width = records.reduce((most, { name }) => Math.max(most, Math.min(name.length, 60)), 0);
    const lines = records.map(({ name, record, type, count, writable, device, signal }) => {
      const columns = [
        name.padEnd(width),
        record.padEnd(9),
        (count > 1 ? `${type}[${count}]` : type).padEnd(13),
        writable ? "rw" : "r ",
      ];
      return printable([...columns, signal ? `${device}.${signal}` : device].join("  "));
    });
    if (lines.length > 0) print(lines.join("\n"));
  },
};
