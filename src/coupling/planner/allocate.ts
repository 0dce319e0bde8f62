import { sizeOfShape } from "../../numeric/mod.ts";
import { InputError } from "../../spec/mod.ts";
import { type Member, type Model, subscripts } from "../workflow/model.ts";
import { type Block, Machine } from "./machine.ts";
import { sharersIn } from "./sharing.ts";

/** More than any computer has. */
const MOST_CORES = 20_000_000;

/** Each node's number of cores; or one number, for as many such nodes as it takes. */
export type Nodes = readonly number[] | number;

export interface Allocation {
  readonly nodes: number;
  /** In the model's order. An instance has a block for each MPI process, or for each whole node, or just one. */
  readonly instances: ReadonlyMap<string, { readonly component: string; readonly blocks: readonly Block[] }>;
  /** Those that have fewer cores than they asked for, or share some with what runs at the same time. */
  readonly crowded: readonly string[];
}

interface Demand {
  readonly member: Member;
  /** Of each instance. */
  readonly blocks: number;
  readonly size: number;
  /** Threads come first, then MPI processes, and then whole nodes. */
  readonly kind: 0 | 1 | 2;
  /** The subscripts of those that have no place yet, the first last. */
  readonly pending: string[];
}

function demandOf(member: Member, nodes: Nodes): Demand {
  const { threads = 1, mpi_processes, nodes: whole, mpi_processes_per_node = 1, threads_per_mpi_process = 1 } =
    member.params.resources ?? {};
  const smallest = typeof nodes === "number" ? nodes : Math.min(...nodes);
  const pending = subscripts(member.dims).reverse();
  if (mpi_processes) return { member, pending, kind: 1, blocks: mpi_processes, size: threads_per_mpi_process };
  const size = Math.max(smallest, mpi_processes_per_node * threads_per_mpi_process);
  return whole
    ? { member, pending, kind: 2, blocks: whole, size }
    : { member, pending, kind: 0, blocks: 1, size: threads };
}

function refuseImpossible(demands: readonly Demand[], nodes: Nodes): void {
  const total = demands.reduce((sum, { member, blocks, size }) => sum + sizeOfShape(member.dims) * blocks * size, 0);
  if (total > MOST_CORES) throw new InputError(`the model asks for ${total} cores, and the limit is ${MOST_CORES}`);
  const tooBig = demands.filter(({ size }) => typeof nodes === "number" && size > nodes);
  if (tooBig.length === 0) return;
  throw new InputError(tooBig.map(({ member: { name, at }, size }) => ({
    severity: "error",
    at,
    message: `${name} needs ${size} cores on one node, but a node has ${nodes}`,
    hint: "Ask for fewer threads, or plan for larger nodes with --cores-per-node.",
  })));
}

/** For an instance that is larger than the whole machine: its blocks go round and round, cut down to fit a node. */
function wrapAround({ blocks, size }: Demand, sizes: readonly number[]): Block[] {
  const lap = sizes.flatMap((cores, node) =>
    Array.from({ length: Math.max(1, Math.floor(cores / size)) }, (_, block) => ({
      node,
      cores: Array.from({ length: Math.min(size, cores) }, (_, core) => block * size + core),
    }))
  );
  return Array.from({ length: blocks }, (_, index) => lap[index % lap.length]);
}

/**
 * Gives each instance its cores, the largest first. Where real nodes run out, the rest are planned as if those were
 * empty again. Throws an InputError if no number of nodes would do.
 */
export function allocate(model: Model, nodes: Nodes): Allocation {
  const members = [...model.members.values()];
  let demands = members.map((member) => demandOf(member, nodes))
    .sort((a, b) => a.kind - b.kind || (a.kind === 0 ? b.size - a.size : b.blocks - a.blocks));
  refuseImpossible(demands, nodes);
  const sharersOf = sharersIn(model);
  const isReal = typeof nodes !== "number";
  const placed = new Map<string, Block[]>();
  const crowded: string[] = [];

  for (let round = 0; demands.length > 0; round++) {
    const machine = new Machine((node) => isReal ? nodes[node] : nodes);
    for (const demand of demands) {
      const { member, pending, blocks, size } = demand;
      machine.begin(member.name, sharersOf(member));
      const skipped: string[] = [];
      for (let subscript; (subscript = pending.pop()) !== undefined;) {
        const [name, indices] = [member.name + subscript, subscript.match(/\[\d+\]/g) ?? []];
        const fits = !isReal || machine.fits(indices, size, blocks);
        if (fits) placed.set(name, Array.from({ length: blocks }, () => machine.take(indices, size)));
        else if (machine.isEmpty) {
          placed.set(name, wrapAround(demand, nodes));
          for (const { cores } of new Set(placed.get(name))) machine.take(indices, cores.length);
        } else if (skipped.push(subscript) && machine.hasReserved) continue;
        else break;
        if (round > 0 || !fits) crowded.push(name);
      }
      while (skipped.length > 0) pending.push(skipped.pop()!);
    }
    demands = demands.filter(({ pending }) => pending.length > 0);
  }

  const instances = new Map<string, { component: string; blocks: Block[] }>();
  let count = 0;
  for (const { name: component, dims } of members) {
    for (const subscript of subscripts(dims)) {
      const blocks = placed.get(component + subscript)!;
      instances.set(component + subscript, { component, blocks });
      for (const { node } of blocks) count = Math.max(count, node + 1);
    }
  }
  return { nodes: count, instances, crowded };
}
