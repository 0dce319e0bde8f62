import { availableParallelism, hostname } from "node:os";
import { describeFailure, InputError, RunError } from "../../spec/mod.ts";

/** A real node, with the operating system's number for each CPU that may be used. */
export interface Host {
  readonly name: string;
  readonly cpus: readonly number[];
}

const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** `1-3,08` is 1, 2, 3 and 08. */
function expandRanges(list: string): string[] {
  return list.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-");
    return upTo(Number(last) - Number(first) + 1).map((step) =>
      String(Number(first) + step).padStart(first.length, "0")
    );
  });
}

function expandHosts(pattern: string): string[] {
  const [, head, ranges, tail] = /^(.*?)\[(.*?)\](.*)$/.exec(pattern) ?? [];
  return ranges === undefined ? [pattern] : expandRanges(ranges).flatMap((one) => expandHosts(head + one + tail));
}

export const isHere = (name: string): boolean => name.split(".")[0] === hostname().split(".")[0];

function localCpus(): number[] {
  try {
    return expandRanges(/^Cpus_allowed_list:\s*(\S+)/m.exec(Deno.readTextFileSync("/proc/self/status"))![1]).map(
      Number,
    );
  } catch {
    // Only Linux says which they are.
    return upTo(availableParallelism());
  }
}

/** The nodes of the Slurm job that this runs in, or else this machine. */
export function findHosts(env: Readonly<Record<string, string | undefined>> = Deno.env.toObject()): Host[] {
  if (env.SLURM_JOB_ID === undefined) return [{ name: hostname(), cpus: localCpus() }];
  const names = ((env.SLURM_JOB_NODELIST ?? env.SLURM_NODELIST)?.match(/([^,[]|\[.*?\])+/g) ?? []).flatMap(expandHosts);
  // As in 64(x2),32.
  const counts = [...(env.SLURM_JOB_CPUS_PER_NODE ?? "").matchAll(/(\d+)(?:\(x(\d+)\))?/g)]
    .flatMap(([, count, times = "1"]) => upTo(Number(times)).map(() => Number(count)));
  if (names.length === 0 || counts.length !== names.length) {
    throw new InputError(
      "this is a Slurm job, but SLURM_JOB_NODELIST and SLURM_JOB_CPUS_PER_NODE do not give its nodes",
    );
  }
  // A job that has part of a node has not always its first CPUs.
  const own = localCpus();
  return names.map((name, index) => ({
    name,
    cpus: isHere(name) && own.length === counts[index] ? own : upTo(counts[index]),
  }));
}

/**
 * The same nodes, each with CPUs that a step really gets there. A job that shares a node may not use its first, and
 * Slurm may count more or fewer than the system has.
 */
export function askForCpus(hosts: readonly Host[]): readonly Host[] {
  if (hosts.every(({ name, cpus }) => isHere(name) && `${cpus}` === `${localCpus()}`)) return hosts;
  const question = 'echo "$SLURMD_NODENAME" $(grep Cpus_allowed_list /proc/self/status)';
  const everywhere = [`-N${hosts.length}`, `-n${hosts.length}`, "--ntasks-per-node=1"];
  const args = [...everywhere, "--overlap", "--whole", "--cpu-bind=none", "/bin/sh", "-c", question];
  let answers: string;
  try {
    answers = new TextDecoder().decode(new Deno.Command("srun", { args, stdin: "null" }).outputSync().stdout);
  } catch (cause) {
    throw new RunError(`this is a Slurm job, but srun cannot be run: ${describeFailure(cause)}`, { cause });
  }
  const lists = new Map(Array.from(answers.matchAll(/^(\S+) \S+ (\S+)$/gm), ([, name, list]) => [name, list]));
  return hosts.map((host) => {
    const real = lists.has(host.name) ? expandRanges(lists.get(host.name)!).map(Number) : host.cpus;
    return { ...host, cpus: host.cpus.map((_, index) => real[index % real.length]) };
  });
}
