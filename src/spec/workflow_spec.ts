import type { Problem } from "./problems.ts";
import { z } from "./schema.ts";

/** A program that asks for a float fails on an int, so an int is a bigint here and a float is a number. */
export type SettingValue = string | boolean | bigint | number | readonly SettingValue[];

/** What the MUSCLE3 programs of a system have in common. Each program is a component, and each conduit a wire. */
export interface WorkflowSpec {
  readonly name: string;
  readonly settings: ReadonlyMap<string, SettingValue>;
  /** The snapshot that each instance starts from. */
  readonly resume: ReadonlyMap<string, string>;
  /** Sets of timelines that step together, each timeline as `COMPONENT` or `COMPONENT.NAME`. */
  readonly matching: readonly (readonly string[])[];
  /** Why it cannot run yet, though its files load. */
  readonly obstacles: readonly Problem[];
}

export const SETTINGS_PORT = "muscle_settings_in";
export const OPERATORS = ["f_init", "o_i", "s", "o_f"] as const;
export type Operator = typeof OPERATORS[number];
export const FILTERS = ["last", "repeat", "pad"] as const;

/** Cores for one instance: threads, MPI processes, or whole nodes. */
export function resourcesSchema() {
  const count = z.int().min(1).max(1_000_000).optional();
  return z.strictObject({
    threads: count,
    mpi_processes: count,
    nodes: count,
    mpi_processes_per_node: count,
    threads_per_mpi_process: count,
  }).refine(
    (given) =>
      ["threads", "mpi_processes", "nodes,mpi_processes_per_node"].includes(
        Object.keys(given).join().replace(/(?<=mpi_processes\w*),threads_per_mpi_process$/, ""),
      ),
    'must ask for one kind: "threads", or "mpi_processes", or "nodes" with "mpi_processes_per_node"',
  );
}

/** What yMMSL says of a program besides how it starts. */
export function traitsShape() {
  return {
    can_share_resources: z.boolean().optional().describe("With false, nothing else gets its cores."),
    keeps_state_for_next_use: z.enum(["necessary", "no", "helpful"]).optional().describe("As in yMMSL."),
  };
}
