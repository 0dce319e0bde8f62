import { setImmediate } from "node:timers/promises";
import { loadLauncher } from "../../coupling/mod.ts";
import { describeFailure, formatProblem, InputError, Problems, type Sourced, suggest } from "../../spec/mod.ts";
import { compare, type Comparison } from "./compare.ts";
import { type Entry, readPackage } from "./package.ts";
import { prepareRun, type RunOptions } from "./prepare_run.ts";
import { type Case, type Mixin, readCase, readMixin } from "./read_case.ts";
import { RunFolder } from "./run_folder.ts";
import { claimOutput, writeSummary } from "./summary.ts";
import { combinations, MOST_RUNS, readSweepFlag, type Sweep } from "./sweep.ts";

export interface CasesOptions extends RunOptions {
  readonly out: string;
  /** Titles. Without any, every case runs. */
  readonly cases: readonly string[];
  readonly mixins: readonly string[];
  /** As the flags have them. */
  readonly settings: readonly string[];
  readonly sweeps: readonly string[];
  readonly seeds?: readonly number[];
  /** Runs at a time: by default one for each core, or as many as Slurm allows. */
  readonly jobs?: number;
  /** Runs them as a job array, with these further options of sbatch. */
  readonly slurm?: readonly string[];
  /** Nanoseconds of wall time for each run, in place of the cases' own. */
  readonly timeout?: number;
  readonly signal: AbortSignal;
  warn(text: string): void;
  /** Called as each run ends. */
  report(outcome: Outcome, ended: number, all: number): void;
}

export interface Outcome {
  readonly case: string;
  readonly mixins: readonly string[];
  /** What the flags and the sweep gave it. */
  readonly parameters: Readonly<Record<string, unknown>>;
  readonly seed?: number;
  /** `refused` is a fault in the input, and `differs` a result beyond the case's tolerance. */
  status: "ok" | "differs" | "failed" | "refused" | "interrupted";
  /** Its folder was there from an earlier call. */
  reused: boolean;
  folder?: string;
  comparisons: readonly Comparison[];
  error?: string;
}

interface Run {
  readonly one: Case | InputError;
  readonly varied: ReadonlyMap<string, Sourced>;
  readonly outcome: Outcome;
}

function chosen(entries: readonly Entry[], titles: readonly string[], kind: string): Entry[] {
  return [...new Set(titles)].flatMap((title) => {
    const found = entries.filter((entry) => entry.title === title);
    if (found.length > 0) return found;
    throw new InputError(
      `there is no ${kind} "${title}"`,
      suggest(title, entries.map(({ title }) => title), `The ${kind}s`),
    );
  });
}

/** A resource is known by its path, since its data would fill a page. */
function shown({ value, spelling }: Sourced, index: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  return spelling ?? (JSON.stringify(value).length <= 60 ? value : `value ${index + 1}`);
}

async function planRuns(folders: readonly string[], options: CasesOptions, warnings: Problems): Promise<Run[]> {
  const packages = [];
  for (const folder of new Set(folders)) packages.push(await readPackage(folder, options, warnings));
  const all = packages.flatMap(({ cases }) => cases);
  if (all.length === 0) throw new InputError(`there is no case in ${folders.join(" or ")}`, 'List some under "cases".');
  const mixins: Mixin[] = [];
  for (const entry of chosen(packages.flatMap(({ mixins }) => mixins), options.mixins, "mixin")) {
    mixins.push(await readMixin(entry));
  }
  const flagged: Sweep[number][] = [];
  for (const text of options.settings) flagged.push(await readSweepFlag(text, true, packages[0].resources));
  for (const text of options.sweeps) flagged.push(await readSweepFlag(text, false, packages[0].resources));

  const runs: Run[] = [];
  for (const entry of options.cases.length > 0 ? chosen(all, options.cases, "case") : all) {
    const blank = { case: entry.title, status: "interrupted", reused: false, comparisons: [] } as const;
    const problems = new Problems();
    const one = await problems.attemptAsync(() => readCase(entry, mixins));
    if (!one) {
      runs.push({
        one: new InputError(problems.errors),
        varied: new Map(),
        outcome: { ...blank, mixins: [], parameters: {} },
      });
      continue;
    }
    const byKey = new Map([...one.sweep, ...flagged].map((swept) => [swept.key, swept]));
    const seeds = options.seeds ?? one.seeds ?? [undefined];
    if (runs.length + byKey.values().reduce((count, { values }) => count * values.length, seeds.length) > MOST_RUNS) {
      throw new InputError(`there are more than ${MOST_RUNS} runs, which is the limit`, "Sweep over fewer values.");
    }
    for (const varied of combinations([...byKey.values()])) {
      const parameters = Object.fromEntries(
        Array.from(varied, ([key, given]) => [key, shown(given, byKey.get(key)!.values.indexOf(given))]),
      );
      for (const seed of seeds) runs.push({ one, varied, outcome: { ...blank, mixins: one.mixins, parameters, seed } });
    }
  }
  const idle = runs.some(({ one }) => one instanceof InputError)
    ? undefined
    : mixins.find(({ title }) => !runs.some(({ outcome }) => outcome.mixins.includes(title)));
  if (idle) warnings.warn(undefined, `the mixin "${idle.title}" names the driver of none of these cases`);
  return runs;
}

/** What tells a run from the others, for people. */
export function labelOf({ case: title, mixins, parameters, seed }: Outcome): string {
  const settings = Object.entries({ ...parameters, ...seed !== undefined && { seed } });
  return [
    [title, ...mixins].join(" + "),
    ...settings.map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`),
  ].join(", ");
}

/** Runs the cases of the packages that have not been run in `out`, and compares all with their data. */
export async function runCases(
  folders: readonly string[],
  options: CasesOptions,
): Promise<{ outcomes: Outcome[]; files: string[] }> {
  const { signal } = options;
  const warnings = new Problems();
  const said = new Set<string>();
  const sayWarnings = (): void => {
    for (const text of warnings.all.splice(0).map(formatProblem)) {
      if (said.size < said.add(text).size) options.warn(text);
    }
  };
  const runs = await planRuns(folders, options, warnings);
  using _claim = await claimOutput(options.out);
  const { out, jobs, slurm, warn: log } = options;
  const array = slurm && await (await loadLauncher()).JobArray.open({ out, limit: jobs, sbatch: slurm, log });
  /** Resources load one at a time. */
  let preparing: Promise<unknown> = Promise.resolve();
  const started = new Map<string, Promise<boolean>>();

  const complete = async ({ one, varied, outcome }: Run): Promise<void> => {
    if (one instanceof InputError) throw one;
    const prepared = preparing.then(() => prepareRun(one, varied, outcome.seed, options, warnings));
    preparing = prepared.catch(() => {});
    const folder = new RunFolder(options.out, labelOf(outcome), await prepared, one.output);
    outcome.folder = folder.path;
    outcome.reused = !started.has(folder.path) && folder.isWhole;
    // A value may stand twice in a sweep.
    if (!outcome.reused && !started.has(folder.path)) {
      started.set(folder.path, folder.run(signal, options.timeout ?? one.timeout, array));
    }
    if (await started.get(folder.path) === false) {
      warnings.warn(
        undefined,
        `files that "${outcome.case}" reads have changed since the call began, so the next runs it again`,
      );
    }
    if (one.data) outcome.comparisons = compare(one.data.value, await folder.result(options));
    const { tolerance = NaN } = one;
    outcome.status = tolerance >= 0 && outcome.comparisons.some(({ max }) => !(max <= tolerance)) ? "differs" : "ok";
  };

  const queue = runs.values();
  let ended = 0;
  const work = async (): Promise<void> => {
    for (const run of queue) {
      if (signal.aborted) return;
      try {
        await complete(run);
      } catch (thrown) {
        if (signal.aborted) return;
        run.outcome.status = thrown instanceof InputError ? "refused" : "failed";
        run.outcome.error = describeFailure(thrown);
      }
      sayWarnings();
      options.report(run.outcome, ++ended, runs.length);
    }
  };
  const working = Promise.all(
    Array.from({ length: array ? runs.length : jobs ?? navigator.hardwareConcurrency }, work),
  );
  if (array) {
    // Every run has begun, and joins the array as soon as it is prepared.
    await preparing;
    await setImmediate();
    await array.run(signal);
  }
  await working;
  const outcomes = runs.map(({ outcome }) => outcome);
  return { outcomes, files: writeSummary(options.out, outcomes) };
}
