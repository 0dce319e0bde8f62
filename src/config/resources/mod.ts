/** Resources and macros. All but the first look at a file is loaded only when it holds some. */

import type { Problems } from "../../spec/mod.ts";
import type { ResourceOptions, Resources } from "./resources.ts";

export { resourceSchema } from "./definition.ts";
export { defineLoader, isLoader, type Loader, type LoaderInput } from "./loader.ts";
export type { ResourceOptions, Resources };

/** Warnings go to `warnings`. */
export async function openResources(options: ResourceOptions, warnings: Problems): Promise<Resources> {
  return new (await import("./resources.ts")).Resources(options, warnings);
}
