import type { Loader } from "../../config/mod.ts";
import type { DeviceType } from "../../kernel/mod.ts";
import { formatProblem, z } from "../../spec/mod.ts";
import { prepareSpec } from "../prepare_spec.ts";
import { Simulation } from "../simulation.ts";
import { checkOptions } from "./options.ts";
import { Twin } from "./twin.ts";

export interface LoadOptions {
  /** In place of the files' seed. */
  readonly seed?: number;
  /** Your own kinds of device. */
  readonly devices?: readonly DeviceType[];
  /** Your own loaders of resources. */
  readonly loaders?: readonly Loader[];
  /** Parameters to change, by `DEVICE.PARAM`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** The folder for scan files; `out` by default. */
  readonly out?: string;
}

/** A file's path, or what a native file would hold. */
type Config = string | Readonly<Record<string, unknown>>;

/** JSON, which is YAML too, but that a typed array is a list, and that NaN and the infinities do not become null. */
function yamlOf(value: unknown, indent?: number): string {
  const mark = (_key: string, part: unknown): unknown => {
    if (ArrayBuffer.isView(part)) return Array.from(part as Float64Array, Number);
    if (typeof part !== "number" || Number.isFinite(part)) return part;
    return `\0${Number.isNaN(part) ? ".nan" : part > 0 ? ".inf" : "-.inf"}`;
  };
  return JSON.stringify(value ?? null, mark, indent).replace(/"\\u0000(\.nan|-?\.inf)"/g, "$1");
}

/** Loads configs of any dialect, and gives the system as it is after time 0. The files' own scans are not run. */
export async function load(configs: Config | readonly Config[], options: LoadOptions = {}): Promise<Twin> {
  checkOptions("load", options, ["seed", "devices", "loaders", "set", "out"], {
    seed: z.int(),
    set: z.record(z.string(), z.unknown()),
    out: z.string(),
  });
  const { seed, devices, loaders, set = {}, out = "out" } = options;
  const files = ([configs].flat() as Config[]).map((config) =>
    typeof config === "string" ? config : { name: "config", text: yamlOf(config, 1) }
  );
  const settings = Object.entries(set).map(([address, value]) => `${address}=${yamlOf(value)}`);
  const { spec, types, warnings } = await prepareSpec(files, { seed, devices, loaders, settings });
  const twin = new Twin(new Simulation(spec, { types, out }), warnings.map(formatProblem));
  await twin.advance(0).catch(async (thrown) => {
    await twin[Symbol.asyncDispose]();
    throw thrown;
  });
  return twin;
}
