import { listNames } from "../../spec/mod.ts";
import type { Model } from "../workflow/model.ts";
import { allocate, type Allocation, type Nodes } from "./allocate.ts";

const MOST_NODES_DRAWN = 8;
const MOST_CORES_DRAWN = 128;

/** For each node, a row for each component and a column for each core. Neighbouring instances differ in shade. */
export function drawAllocation({ nodes: count, instances }: Allocation, nodes: Nodes): string {
  const rows = Array.from(
    { length: Math.min(count, MOST_NODES_DRAWN) },
    () => new Map<string, Map<string, number[]>>(),
  );
  for (const [name, { component, blocks }] of instances) {
    for (const { node, cores } of blocks.filter(({ node }) => node < rows.length)) {
      const row = rows[node].get(component) ?? new Map<string, number[]>();
      rows[node].set(component, row.set(name, [...row.get(name) ?? [], ...cores]));
    }
  }
  const label = (names: string[]): string => names.length > 1 ? `${names[0]} … ${names.at(-1)}` : names[0];
  const lines = rows.flatMap((components, node) => {
    const size = typeof nodes === "number" ? nodes : nodes[node];
    const drawn = [...components.values()].map((row) => {
      const cells = Array<string>(Math.min(size, MOST_CORES_DRAWN)).fill("·");
      for (const [index, cores] of [...row.values()].entries()) {
        for (const core of cores) if (core < cells.length) cells[core] = index % 2 === 0 ? "█" : "▒";
      }
      return `  ${cells.join("")}${size > cells.length ? "…" : ""}  ${label([...row.keys()])}`;
    });
    return [`node ${node}`, ...drawn];
  });
  return [...lines, ...count > rows.length ? [`and ${count - rows.length} more; --json has them all`] : []].join("\n");
}

/** Who is short of cores on real nodes, and what would be enough. Undefined if nobody is. */
export function describeShortfall(model: Model, { crowded }: Allocation, sizes: readonly number[]): string | undefined {
  if (crowded.length === 0) return undefined;
  const needs = [...model.members.values()].map(({ params: { resources: given = {} } }) =>
    given.threads ?? (given.mpi_processes_per_node ?? 1) * (given.threads_per_mpi_process ?? 1)
  );
  const size = needs.reduce((most, need) => Math.max(most, need), Math.max(...sizes));
  const { nodes } = allocate(model, size);
  const total = sizes.reduce((sum, cores) => sum + cores);
  return `the model needs ${nodes} node${nodes > 1 ? "s" : ""} of ${size} core${
    size > 1 ? "s" : ""
  }, and has ${total} ` +
    `core${total > 1 ? "s" : ""} on ${sizes.length}. These will compete for cores: ${listNames(crowded, 8)}`;
}
