import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import { checkpointsFromZero, nextCheckpoint, previousCheckpoint } from "../../numeric/mod.ts";
import { type CheckpointRule, describeFailure, NS_PER_SECOND, RunError, whyUnsavable } from "../../spec/mod.ts";
import { type LineFile, loadHdf5, syncToDisk } from "../../storage/mod.ts";
import type { Stop } from "../clock.ts";
import type { Simulation } from "../simulation.ts";
import { writeCheckpoint } from "./checkpoint_file.ts";
import type { Journal } from "./journal.ts";

const DEFAULT_KEEP = 5;
/** Wall milliseconds. Syncing a scan file holds up its writer, and only a power cut makes it matter. */
const SYNC_EVERY = 10_000;

/** Without rules it leaves the numeric core unloaded, which shortens the start. */
function after(rules: readonly CheckpointRule[], seconds: number): number {
  return rules.length > 0 ? nextCheckpoint(rules, seconds) ?? Infinity : Infinity;
}

/** Takes a run's checkpoints when its rules say so or someone asks, without changing its course. */
export class Checkpointer implements Stop {
  time: number;
  /** The path of the latest. */
  latest?: string;
  readonly #simulation: Simulation;
  readonly #journal: Journal;
  readonly #trace?: LineFile;
  readonly #keep: number;
  readonly #began = performance.now();
  /** As `performance.now` counts. */
  #wallDue: number;
  #requests: PromiseWithResolvers<string>[] = [];
  /** The latest is put on disk while the run goes on. */
  #settling: Promise<unknown> = Promise.resolve();
  #syncedAt = this.#began;
  /** How many in a row have found the kernel at this step. */
  #idle = { steps: -1, count: 0 };

  /** A `resumed` run has had its checkpoint for the present time. */
  constructor(simulation: Simulation, journal: Journal, trace: LineFile | undefined, resumed: boolean) {
    const { simulationTime, keep = DEFAULT_KEEP } = simulation.spec.checkpoints;
    this.#simulation = simulation;
    this.#journal = journal;
    this.#trace = trace;
    this.#keep = keep;
    const [first = Infinity] = simulationTime.length > 0 ? checkpointsFromZero(simulationTime) : [];
    this.time = resumed || simulation.kernel.time > 0 ? this.#nextTime() : Math.round(first * NS_PER_SECOND);
    this.#wallDue = this.#nextWall(this.#began);
    simulation.clock.stops.push(this);
    simulation.requestCheckpoint = () => {
      const request = Promise.withResolvers<string>();
      this.#requests.push(request);
      simulation.clock.wake();
      return request.promise;
    };
  }

  visit(now: number, reach: number): Promise<void> | undefined {
    const { time, nextTime } = this.#simulation.kernel;
    const byTime = time >= this.time && nextTime > time;
    return byTime || now >= this.#wallDue || this.#requests.length > 0 ? this.#takeDue(byTime, reach) : undefined;
  }

  /** Takes one now, between two ticks, and tells its path once it is safe on disk. */
  async take(): Promise<string> {
    const { settled } = await this.#write(true);
    return await settled;
  }

  /** Waits until all are safe on disk. */
  async finish(): Promise<void> {
    this.#simulation.requestCheckpoint = undefined;
    for (const { reject } of this.#requests.splice(0)) reject(new RunError("the run has ended"));
    await this.#settling;
  }

  async #takeDue(byTime: boolean, reach: number): Promise<void> {
    const requests = this.#requests.splice(0);
    const byRule = byTime || performance.now() >= this.#wallDue;
    const writing = this.#write(requests.length > 0 || performance.now() - this.#syncedAt >= SYNC_EVERY);
    for (const { resolve } of requests) resolve(writing.then(({ settled }) => settled));
    // One that was only asked for fails the request, and not the run.
    await writing.catch((thrown) => byRule && Promise.reject(thrown));
    this.#wallDue = this.#nextWall(performance.now());
    if (!byTime) return;
    const { spec: { checkpoints }, kernel: { steps } } = this.#simulation;
    this.#idle = { steps, count: steps === this.#idle.steps ? this.#idle.count + 1 : 1 };
    // Through a long lull, more would only push each other out.
    const last = this.#idle.count >= this.#keep &&
      previousCheckpoint(checkpoints.simulationTime, reach / NS_PER_SECOND);
    this.time = Math.max(this.#nextTime(), Number.isFinite(last) ? Math.round(last as number * NS_PER_SECOND) : 0);
  }

  async #write(synced: boolean): Promise<{ settled: Promise<string> }> {
    const refusal = whyUnsavable(this.#simulation.spec.components.values());
    if (refusal) throw new RunError(refusal);
    await loadHdf5();
    await this.#settling;
    const simulation = this.#simulation.save();
    const { files, bytes: journalBytes } = this.#journal.open();
    this.#trace?.flush();
    const trace = this.#trace && { path: relative(files.folder, this.#trace.path), bytes: this.#trace.size };
    const nexus = this.#simulation.activeScan?.files?.nexus;
    const nexusBytes = nexus !== undefined && existsSync(nexus) ? Deno.statSync(nexus).size : undefined;
    writeCheckpoint(files.unfinished, { config: this.#journal.config, simulation, journalBytes, trace, nexusBytes });
    const toSync = synced ? [files.unfinished, files.journal, this.#trace?.path, nexus] : [];
    if (synced) this.#syncedAt = performance.now();
    const settled = (async (): Promise<string> => {
      await Promise.all(toSync.map((path) => path && syncToDisk(path)));
      const earlier = files.checkpointNumbers;
      const path = files.checkpoint((earlier[0] ?? 0) + 1);
      Deno.mkdirSync(dirname(path), { recursive: true });
      Deno.renameSync(files.unfinished, path);
      for (const number of earlier.slice(this.#keep - 1)) Deno.removeSync(files.checkpoint(number));
      return this.latest = path;
    })().catch((cause) =>
      Promise.reject(new RunError(`cannot keep a checkpoint: ${describeFailure(cause)}`, { cause }))
    );
    // Its failure is met by the next to wait for it.
    (this.#settling = settled).catch(() => {});
    return { settled };
  }

  #nextTime(): number {
    const { spec: { checkpoints }, kernel: { time } } = this.#simulation;
    const next = after(checkpoints.simulationTime, (time + 0.5) / NS_PER_SECOND);
    return Math.max(Math.round(next * NS_PER_SECOND), Math.floor(time * (1 + Number.EPSILON)) + 1);
  }

  #nextWall(now: number): number {
    const { wallclockTime } = this.#simulation.spec.checkpoints;
    return this.#began + 1000 * after(wallclockTime, (now - this.#began) / 1000);
  }
}
