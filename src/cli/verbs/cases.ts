import { InvalidArgumentError } from "npm:commander@15.1.0";
import { loadCases, typesWith } from "../../simulation/mod.ts";
import { printable } from "../../spec/mod.ts";
import { catchInterrupts, INTERRUPTED } from "../interrupts.ts";
import { addPluginFlag, durationFlag, integerFlag, type PluginFlags, repeated } from "../flags.ts";
import { ownCommand } from "../own_command.ts";
import { loadPlugins } from "../plugins/load_plugins.ts";
import { counted, log, print, showStatus } from "../terminal.ts";
import type { Verb } from "./verb.ts";

interface Flags extends PluginFlags {
  readonly out: string;
  readonly case?: string[];
  readonly mixin?: string[];
  readonly set?: string[];
  readonly sweep?: string[];
  readonly seed?: number;
  readonly seeds?: number[];
  readonly jobs?: number;
  readonly slurm?: boolean;
  readonly sbatch?: string[];
  readonly timeout?: number;
}

const MOST_SEEDS = 100_000;

function seedsFlag(text: string): number[] {
  const seeds = text.split(",").flatMap((part) => {
    const [, first, last = first] = /^\s*(-?\d{1,15})(?:(?:\.\.|[:-])(-?\d{1,15}))?\s*$/.exec(part) ?? [];
    const length = Number(last) - Number(first) + 1;
    if (length >= 1 && length <= MOST_SEEDS) return Array.from({ length }, (_, step) => Number(first) + step);
    throw new InvalidArgumentError(`Give whole numbers, as in 1,2,3, or a range of up to ${MOST_SEEDS}, as in 1..10.`);
  });
  return [...new Set(seeds)];
}

export const cases: Verb = {
  name: "cases",
  description: "Run the cases of a package on all cores, and compare each with its data.",
  example: "examples/knife_edge --sweep beam.value=0.8,1.2 --seeds 1..2",
  declare(command): void {
    addPluginFlag(command.argument("<DIR...>", "folders with a package.json"))
      .option("--case <TITLE>", "run only this case; may be repeated", repeated)
      .option("--mixin <TITLE>", "lay this mixin over the cases; may be repeated", repeated)
      .option("--set <KEY=VALUE>", "change a parameter of every case; may be repeated", repeated)
      .option("--sweep <KEY=VALUES>", "run for each of A,B,C or FROM:TO:POINTS; repeat it for a grid", repeated)
      .option("--seed <N>", "in place of the cases' seeds", integerFlag(Number.MIN_SAFE_INTEGER))
      .option("--seeds <LIST>", "run with each of 1,2,3 or 1..10", seedsFlag)
      .option("--out <DIR>", "the folder for the runs' folders and the summary", "out")
      .option("--jobs <N>", "runs at a time (default: one for each core)", integerFlag(1, 1024))
      .option("--slurm", "run them as a Slurm job array, and wait for it")
      .option("--sbatch <OPTION>", "hand this to sbatch, as in --sbatch=--time=10; may be repeated", repeated)
      .option("--timeout <T>", "wall time after which a run fails", durationFlag)
      .option("--json", "print the summary as one JSON value");
  },
  async run(folders, flags: Flags): Promise<number> {
    const { devices, loaders } = await loadPlugins(flags);
    const { runCases, labelOf, summaryColumns, summaryJson } = await loadCases();
    using interrupts = catchInterrupts();
    const { outcomes, files } = await runCases(folders, {
      types: typesWith(devices),
      loaders,
      beamtwin: ownCommand(),
      plugins: flags.plugin ?? [],
      imported: (await import("../plugins/plugin_files.ts")).pluginFiles,
      out: flags.out,
      cases: flags.case ?? [],
      mixins: flags.mixin ?? [],
      settings: flags.set ?? [],
      sweeps: flags.sweep ?? [],
      seeds: flags.seeds ?? (flags.seed === undefined ? undefined : [flags.seed]),
      jobs: flags.jobs,
      slurm: flags.slurm || flags.sbatch ? flags.sbatch ?? [] : undefined,
      timeout: flags.timeout || undefined,
      signal: interrupts.signal,
      warn: log,
      report(outcome, ended, all): void {
        const { error, status } = outcome;
        if (error) {
          log(
            `${status === "refused" ? `${error}\n` : ""}beamtwin: ${printable(labelOf(outcome))} ${
              status === "refused" ? "is refused" : `failed: ${error.split("\n").map(printable).join("\n")}`
            }`,
          );
        }
        if (Deno.stderr.isTerminal()) showStatus(`${ended} of ${counted(all, "run")}`);
      },
    });

    const byStatus = Map.groupBy(outcomes, ({ status }) => status);
    if (flags.json) print(summaryJson(outcomes));
    else {
      const rounded = (cell: unknown): unknown => typeof cell === "number" ? Number(cell.toPrecision(4)) : cell;
      const columns = summaryColumns(outcomes)
        .filter(({ name, values }) => name !== "error" && name !== "folder" && values.some((cell) => cell !== null))
        .map(({ name, values }) => ({ name, values: name === "rms" || name === "max" ? values.map(rounded) : values }));
      print((await import("../show_data.ts")).alignedTable(columns));
      const reused = outcomes.filter(({ reused }) => reused).length;
      const counts = Array.from(byStatus, ([status, { length }]) => `${length} ${status}`).join(", ");
      print(`\n${counted(outcomes.length, "run")}: ${counts}${reused > 0 ? `; ${reused} had been run before` : ""}.`);
      for (const file of files) print(`Wrote ${file}`);
    }
    if (interrupts.signal.aborted) return INTERRUPTED;
    return byStatus.has("refused") ? 2 : byStatus.has("failed") || byStatus.has("differs") ? 1 : 0;
  },
};
