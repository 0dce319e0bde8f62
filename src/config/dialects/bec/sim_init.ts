import { type Sourced, sourcedMap, z } from "../../../spec/mod.ts";
import { PeerKeys, pythonFloat } from "../peer_keys.ts";
import type { Entry } from "./lowering.ts";

const simInit = z.strictObject({ model: z.string(), params: z.record(z.string(), z.unknown()).nullish() }).nullish();
const noise = z.enum(["none", "uniform", "poisson"]).default("uniform");
const noiseWidth = pythonFloat.default(10);

export interface SimInit {
  readonly model?: Sourced;
  readonly params: Sourced;
  readonly keys: PeerKeys;
  readonly noise?: Sourced;
  readonly noiseWidth?: Sourced;
}

/** `sim_init`: the model, and its parameters, among which BEC also keeps the noise. */
export function readSimInit({ name, config, whole, problems }: Entry): SimInit {
  const init = config.take("sim_init", simInit) && config.raw("sim_init")!.parts;
  const params = init?.get("params")?.parts ? init.get("params")! : sourcedMap([], whole.keyAt);
  const keys = new PeerKeys(`${name}.deviceConfig.sim_init.params`, params, problems);
  const noises = { noise: keys.take("noise", noise), noiseWidth: keys.take("noise_multiplier", noiseWidth) };
  return { model: init?.get("model"), params, keys, ...noises };
}

/** The parameters that belong to a curve, with numbers that YAML 1.1 left as text. */
export function curveParams({ params }: SimInit, ...others: string[]): Sourced {
  const own = ["noise", "noise_multiplier", ...others];
  return sourcedMap(
    [...params.parts!].filter(([key]) => !own.includes(key))
      .map(([key, part]) => [key, { ...part, value: pythonFloat.safeParse(part.value).data ?? part.value }] as const),
    params.at,
  );
}
