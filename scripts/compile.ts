// `deno task compile`: leaves dist/beamtwin. docs/install.md describes the two routes.
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundle } from "./binary/bundle.ts";
import { compileNative, RuntimeUnavailable } from "./binary/compile_native.ts";
import { packSelfExtracting } from "./binary/pack_self_extracting.ts";

const USAGE = "deno task compile [--route auto|native|self-extracting] [--target TRIPLE] [--output FILE] [ENTRY]";
const CHECKOUT = resolve(import.meta.dirname!, "..");

/** Makes `output` from a bundle, and gives the name of the route taken. */
async function build(entry: string, output: string, route: string, target?: string): Promise<string> {
  if (route !== "self-extracting") {
    try {
      await compileNative(entry, output, target);
      return "native";
    } catch (error) {
      // The other route packs this machine's own Deno behind a shell script.
      const canPack = route === "auto" && target === undefined && Deno.build.os !== "windows";
      if (!(error instanceof RuntimeUnavailable && canPack)) throw error;
      console.error("deno compile could not download its runtime; packing this Deno instead.");
    }
  }
  await packSelfExtracting(dirname(entry), output);
  return "self-extracting";
}

async function main(): Promise<void> {
  const { values: { route, target, output: named }, positionals } = parseArgs({
    args: Deno.args,
    allowPositionals: true,
    options: { route: { type: "string", default: "auto" }, target: { type: "string" }, output: { type: "string" } },
  });
  if (!["auto", "native", "self-extracting"].includes(route)) throw new Error(`Usage: ${USAGE}`);
  if (route === "self-extracting" && target) throw new Error("Only the native route can build for another --target.");
  const suffix = (target ?? Deno.build.target).includes("windows") ? ".exe" : "";
  const output = resolve(named ?? join(CHECKOUT, "dist", `beamtwin${suffix}`));

  // Beside the output, so that a rename replaces an older binary whole, even while that one runs.
  await Deno.mkdir(dirname(output), { recursive: true });
  const staging = await Deno.makeTempDir({ dir: dirname(output), prefix: ".compile-" });
  try {
    const entry = await bundle(positionals[0] ?? join(CHECKOUT, "main.ts"), join(staging, "app"));
    const staged = join(staging, `beamtwin${suffix}`);
    const taken = await build(entry, staged, route, target);
    await Deno.rename(staged, output);
    console.log(`${output} (${taken}, ${((await Deno.stat(output)).size / 2 ** 20).toFixed(0)} MiB)`);
  } finally {
    await Deno.remove(staging, { recursive: true });
  }
}

try {
  await main();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  Deno.exitCode = 1;
}
