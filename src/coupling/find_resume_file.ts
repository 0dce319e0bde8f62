import { existsSync, globSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/**
 * The resume file that `--resume PATH` stands for, with the configuration of its run: the file itself, or the newest of
 * the MUSCLE3 runs in a folder. Undefined if it is neither.
 */
export function findResumeFile(path: string): { file: string; folder: string; configuration?: string } | undefined {
  const isFile = /\.ymmsl$/i.test(path);
  const patterns = ["", "snapshots/", "run_*/snapshots/"].map((folder) => `${folder}snapshot_*.ymmsl`);
  const found = isFile || !existsSync(join(path, ".")) ? [] : globSync(patterns, { cwd: path });
  const order = new Intl.Collator("en", { numeric: true });
  // Within one second a later run's folder, and then a higher number, is the newer.
  const key = (file: string): string =>
    basename(file, ".ymmsl").replace(/^(\w+?_\d+_\d+)/, `$1 ${dirname(dirname(file))} `);
  const newest = found.sort((a, b) => order.compare(key(a), key(b))).at(-1);
  const file = isFile ? path : newest && join(path, newest);
  if (file === undefined) return undefined;
  const folder = dirname(dirname(file));
  const configuration = join(folder, "configuration.ymmsl");
  return { file, folder: isFile ? folder : path, configuration: existsSync(configuration) ? configuration : undefined };
}
