import { completeModel, loadPlanner } from "../../coupling/mod.ts";
import { formatProblem, InputError } from "../../spec/mod.ts";
import { addConfigFlags, type ConfigFlags, integerFlag } from "../flags.ts";
import { loadSystem } from "../load_system.ts";
import { counted, log, print } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends ConfigFlags {
  readonly coresPerNode?: number;
  readonly nodes?: number;
}

export const plan: Verb = {
  name: "plan",
  description: "Show which cores each MUSCLE3 program would get, and run nothing.",
  example: "examples/coupling/ensemble.ymmsl --cores-per-node 4",
  declare(command): void {
    addConfigFlags(command.argument("<CONFIG...>", "files of any dialect, merged in order"))
      .option("--cores-per-node <N>", "plan on such nodes (default: this machine, or Slurm's)", integerFlag(1, 65_536))
      .option("--nodes <N>", "and on no more than these (default: as many as it takes)", integerFlag(1, 100_000));
  },
  async run(files, flags: Flags): Promise<void> {
    const model = completeModel((await loadSystem(files, flags)).spec, true);
    if (model.members.size === 0) {
      throw new InputError("there is no MUSCLE3 component to plan for", "Give the yMMSL file that has the model.");
    }
    const { allocate, describeShortfall, drawAllocation, findHosts } = await loadPlanner();
    const real = (): number[] => findHosts().map(({ cpus }) => cpus.length);
    const nodes = flags.nodes ? Array(flags.nodes).fill(flags.coresPerNode ?? real()[0]) : flags.coresPerNode ?? real();
    const allocation = allocate(model, nodes);
    const message = typeof nodes === "number" ? undefined : describeShortfall(model, allocation, nodes);
    if (message) log(formatProblem({ severity: "warning", message }));
    if (!flags.json) {
      const summary = `${counted(allocation.instances.size, "instance")} on ${counted(allocation.nodes, "node")}.`;
      return print(`${drawAllocation(allocation, nodes)}\n${summary}`);
    }
    // By hand, since an object of 100,000 keys, each with a sparse one inside, takes longer than the plan.
    const instances = Array.from(allocation.instances, ([name, { blocks }]) => {
      const byNode = Array.from(
        Map.groupBy(blocks, ({ node }) => node),
        ([node, own]) => `"${node}":[${[...new Set(own.flatMap(({ cores }) => cores))].sort((a, b) => a - b)}]`,
      );
      return `${JSON.stringify(name)}:{${byNode}}`;
    });
    print(`{"nodes":${allocation.nodes},"instances":{${instances}}}`);
  },
};
