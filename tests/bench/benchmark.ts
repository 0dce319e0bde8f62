/** One measured figure and what it is held to. */
export interface Result {
  what: string;
  unit: string;
  value: number;
  /** A peer, or beamtwin on a smaller job, measured in the same run. */
  against?: { name: string; value: number };
  /** Bounds `value / against.value`, or `value` itself when there is nothing to compare with. */
  target: { atLeast: number } | { atMost: number };
}

export interface Benchmark {
  /** What `deno task bench NAME` calls it. */
  name: string;
  measure(): Promise<Result[]>;
}

/**
 * The least of several tries at each job, since other work on the machine only ever adds time. The jobs take turns, so
 * that a busy spell falls on all of them.
 */
export async function leastOf(tries: number, ...jobs: (() => Promise<number>)[]): Promise<number[]> {
  const least = jobs.map(() => Infinity);
  for (let round = 0; round < tries; round++) {
    for (const [index, job] of jobs.entries()) least[index] = Math.min(least[index], await job());
  }
  return least;
}
