import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { DeviceType } from "../kernel/mod.ts";
import { metaOf, type Place, type Problems, type Sourced, STREAM_TYPES, type z } from "../spec/mod.ts";
import type { ComponentDraft } from "./draft.ts";

/** A path as the file `from` means it. */
export function pathFrom(path: string, from: string): string {
  const expanded = path.replace(/^~(?=$|[/\\])/, () => homedir());
  return isAbsolute(expanded) ? expanded : join(dirname(from), expanded);
}

/** A path as it is meant where it was given: in a file, or for a flag from the working folder. */
export function pathAt(path: string, at: Place | undefined): string {
  return pathFrom(path, at?.line ? at.file : "");
}

/** The same for every path that leads to one file. */
export function identityOf(path: string): string {
  try {
    return Deno.realPathSync(path);
  } catch {
    return resolve(path);
  }
}

/** Makes each parameter of the format "path" absolute: from the file that gives it, or for a flag from here. */
export function resolvePaths(
  draft: ComponentDraft,
  params: Record<string, unknown>,
  type: DeviceType,
  problems: Problems,
): void {
  // A default of "." is the folder of the file that has the device.
  const unsaid = Object.keys(params).filter((key) => params[key] === "." && !draft.params.parts?.has(key));
  const defaults = unsaid.map((key): [string, Sourced] => [key, { value: ".", at: draft.at }]);
  for (const [key, { at, keyAt }] of [...draft.params.parts ?? [], ...defaults]) {
    const value = params[key];
    if (typeof value !== "string" || metaOf(type.params.shape[key] as z.ZodType).format !== "path") continue;
    const path = params[key] = resolve(pathAt(value, at));
    // A stream's file may be one to write, to wait for or a series, and is judged with the streams.
    if (existsSync(path) || draft.enabled === false || STREAM_TYPES.includes(type.type)) continue;
    // The dialect may have had more to say of it.
    if (keyAt && problems.all.some((problem) => problem.at === keyAt)) continue;
    problems.warn(at, `${draft.name}.${key}: ${path} does not exist`, "A path is relative to the file that gives it.");
  }
}
