import { resolve } from "node:path";

/** An absolute path inside the checkout, whatever the working directory is. */
export function checkoutPath(relative = ""): string {
  return resolve(import.meta.dirname!, "../..", relative);
}
