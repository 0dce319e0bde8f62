import { InputError } from "../../spec/mod.ts";
import type { Seat } from "../launch/program.ts";
import { allocate, askForCpus, describeShortfall, findHosts, isHere } from "../planner/mod.ts";
import type { Model } from "../workflow/model.ts";

export interface Seating {
  readonly seats: ReadonlyMap<string, Seat>;
  /** The Slurm job has a node other than this machine. */
  readonly isSpread: boolean;
  readonly shortfall?: string;
}

/** Plans the model on the nodes at hand. */
export function seatInstances(model: Model, pin = false): Seating {
  const inJob = Deno.env.has("SLURM_JOB_ID");
  const stranded = [...model.members.values()].find(({ params }) => params.execution_model === "srunmpi" && !inJob);
  if (stranded) {
    const message = `${stranded.name} is started by srun, but this is no Slurm job`;
    throw new InputError([{ severity: "error", at: stranded.at, message, hint: "Use openmpi or intelmpi here." }]);
  }
  const hosts = inJob ? askForCpus(findHosts()) : findHosts();
  const sizes = hosts.map(({ cpus }) => cpus.length);
  const allocation = allocate(model, sizes);
  const seats = new Map<string, Seat>();
  for (const [name, { component, blocks }] of allocation.instances) {
    const { resources = {} } = model.members.get(component)!.params;
    const { threads = resources.threads_per_mpi_process ?? 1, mpi_processes_per_node: inBlock = 1 } = resources;
    const ranks = blocks.flatMap(({ node, cores }) =>
      Array.from({ length: inBlock }, (_, rank) => {
        const own = Array.from({ length: threads }, (_, thread) => cores[(rank * threads + thread) % cores.length]);
        return { host: hosts[node].name, cpus: [...new Set(own.map((core) => hosts[node].cpus[core]))] };
      })
    );
    seats.set(name, { ranks, threads, pinned: pin || inJob, inJob });
  }
  return {
    seats,
    isSpread: !hosts.every(({ name }) => isHere(name)),
    shortfall: describeShortfall(model, allocation, sizes),
  };
}
