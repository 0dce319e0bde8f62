import { checkoutPath } from "./checkout.ts";
import { outputOf } from "./process.ts";

/** Builds the self-extracting binary: the route that needs no download, so it is the same on every machine. */
export async function buildBinary(output: string, entry = checkoutPath("main.ts")): Promise<void> {
  const args = [
    "run",
    "-A",
    checkoutPath("scripts/compile.ts"),
    "--route",
    "self-extracting",
    "--output",
    output,
    entry,
  ];
  await outputOf(Deno.execPath(), args, { cwd: checkoutPath(), timeoutMs: 600_000 });
}
