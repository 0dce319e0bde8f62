import type { Program } from "../../spec/mod.ts";

export type { Program };

/** Where one process runs. */
export interface Rank {
  readonly host: string;
  /** As the operating system numbers them. */
  readonly cpus: readonly number[];
}

/** What one instance of a program has been given. */
export interface Seat {
  /** One, or one for each MPI process. */
  readonly ranks: readonly Rank[];
  /** Of each process. */
  readonly threads: number;
  /** Processes are held to their hosts and CPUs. */
  readonly pinned: boolean;
  /** The hosts are the nodes of a Slurm job. */
  readonly inJob?: boolean;
}

export const usesMpi = ({ execution_model }: Program): boolean => execution_model?.endsWith("mpi") ?? false;

export function isStartable({ executable, script, execution_model }: Program): boolean {
  return executable !== undefined || script !== undefined || execution_model === "manual";
}
