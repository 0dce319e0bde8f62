import { join } from "node:path";
import { describeFailure, InputError, type TableColumn } from "../../spec/mod.ts";
import { csvText } from "../../storage/mod.ts";
import { spellNonFinite } from "../trace.ts";
import type { Outcome } from "./run_cases.ts";

const FORMAT_VERSION = 1;

/** Makes the folder, and keeps other calls out of it until this is disposed of or the process ends. */
export async function claimOutput(out: string): Promise<Disposable> {
  let lock: Deno.FsFile;
  try {
    Deno.mkdirSync(out, { recursive: true });
    lock = Deno.openSync(join(out, ".cases.lock"), { create: true, write: true });
  } catch (thrown) {
    throw new InputError(`cannot write in ${out}: ${describeFailure(thrown)}`, "Name another folder with --out.");
  }
  // Some network file systems have no locks.
  if (await lock.tryLock(true).catch(() => true)) return lock;
  lock.close();
  throw new InputError(`another call of cases is at work in ${out}`, "Wait for it, or name another folder with --out.");
}

/** A row for each run and compared column. */
export function summaryColumns(outcomes: readonly Outcome[]): TableColumn[] {
  const rows = outcomes.flatMap((outcome) =>
    (outcome.comparisons.length > 0 ? outcome.comparisons : [undefined]).map((comparison) => ({
      ...outcome,
      ...comparison,
    }))
  );
  type Row = typeof rows[number];
  const column = (name: string, cell: (row: Row) => unknown): TableColumn => ({
    name,
    values: rows.map((row) => cell(row) ?? null),
  });
  const plain = (...keys: (keyof Row)[]): TableColumn[] => keys.map((key) => column(key, (row) => row[key]));
  const swept = new Set(outcomes.flatMap(({ parameters }) => Object.keys(parameters)));
  return [
    ...plain("case"),
    column("mixins", ({ mixins }) => mixins.join(" + ") || null),
    ...Array.from(swept, (key) => column(key, ({ parameters }) => parameters[key])),
    ...plain("seed", "status", "column", "points", "rms", "max", "folder", "error"),
  ];
}

export function summaryJson(outcomes: readonly Outcome[]): string {
  return JSON.stringify({ format_version: FORMAT_VERSION, runs: outcomes }, spellNonFinite, 2);
}

/** They follow from the runs' folders, so each call writes them anew. Gives their paths. */
export function writeSummary(out: string, outcomes: readonly Outcome[]): string[] {
  const columns = summaryColumns(outcomes);
  const rows = [
    columns.map(({ name }) => name),
    ...columns[0].values.map((_, row) => columns.map(({ values }) => values[row])),
  ];
  return Object.entries({ "summary.csv": csvText(rows), "summary.json": `${summaryJson(outcomes)}\n` }).map(
    ([name, text]) => {
      Deno.writeTextFileSync(join(out, name), text);
      return join(out, name);
    },
  );
}
