import { resolve } from "node:path";
import { checkoutPath } from "./checkout.ts";

/** An absolute path inside the corpus of other projects' real files, which is not ours to commit. */
export function corpusPath(relative = ""): string {
  return resolve(Deno.env.get("BEAMTWIN_CORPUS") || checkoutPath("../shared/corpus"), relative);
}
