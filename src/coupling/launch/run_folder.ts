import { join, resolve } from "node:path";
import { describeFailure, InputError } from "../../spec/mod.ts";

/** As in `2026-01-31 23:59:59.999`. */
export function localTime(): string {
  return Temporal.Now.plainDateTimeISO().toString({ fractionalSecondDigits: 3 }).replace("T", " ");
}

/** The local time as MUSCLE3 puts it in names: `20260131_235959`. */
export const nameStamp = (): string => localTime().slice(0, 19).replace(/[-:]/g, "").replace(" ", "_");

/**
 * Makes the folder whose `instances/NAME/` hold a run's programs, and gives its absolute path. It is `out` itself for
 * the first run there, and `out/run_NAME_DATE_TIME` for later ones.
 */
export function claimRunFolder(out: string, name: string): string {
  const later = resolve(out, `run_${name}_${nameStamp()}`);
  for (let attempt = 0;; attempt++) {
    const folder = attempt === 0 ? resolve(out) : attempt === 1 ? later : `${later}_${attempt - 1}`;
    try {
      Deno.mkdirSync(folder, { recursive: true });
      if (attempt === 0 && Array.from(Deno.readDirSync(folder)).some(({ name }) => name === "configuration.ymmsl")) {
        continue;
      }
      Deno.mkdirSync(join(folder, "instances"));
      return folder;
    } catch (thrown) {
      if (thrown instanceof Deno.errors.AlreadyExists && isFolder(folder)) continue;
      throw new InputError(`cannot write in ${folder}: ${describeFailure(thrown)}`, "Name another folder with --out.");
    }
  }
}

function isFolder(path: string): boolean {
  return Deno.statSync(path).isDirectory;
}
