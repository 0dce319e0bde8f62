import { type Problems, type Sourced, sourced, sourcedMap, z } from "../../spec/mod.ts";
import type { WireDraft } from "../draft.ts";
import { paramsOf, PeerKeys, pythonFloat } from "./peer_keys.ts";

/** How one of BEC's classes becomes one of our types. */
interface Lowering {
  readonly type: string;
  lower(config: PeerKeys, entry: Sourced, problems: Problems): { params: Sourced; inputs?: Map<string, WireDraft> };
}

const number = pythonFloat.optional();
const pair = z.tuple([pythonFloat, pythonFloat]);
const noise = z.enum(["none", "uniform", "poisson"]).default("uniform");
const noiseWidth = pythonFloat.default(10);
const stepPeriod = pythonFloat.pipe(z.number().positive()).transform((hertz) => 1 / hertz).prefault(2);
const profile = pythonFloat.transform((delay) => delay ? "steps" : "instant").prefault(1);
const simInit = z.strictObject({ model: z.string(), params: z.record(z.string(), z.unknown()).nullish() }).nullish();

const positioner: Lowering = {
  type: "motor",
  lower(config, entry) {
    config.accept("acceleration", "settle_time", "timeout");
    const limits = config.take("limits", pair.nullish());
    const low = config.take("low_limit_travel", number)?.value ?? limits?.value?.[0] ?? 0;
    const high = config.take("high_limit_travel", number)?.value ?? limits?.value?.[1] ?? 0;
    const given = {
      velocity: config.take("velocity", number),
      tolerance: config.take("tolerance", number),
      precision: config.take("precision", number),
      position: config.take("readback", number),
      update_period: config.take("update_frequency", stepPeriod),
      profile: config.take("delay", profile),
      limits: low < high ? sourced([low, high], limits?.at) : undefined,
    };
    return { params: paramsOf(entry, given, { velocity: 100, tolerance: 0.5 }) };
  },
};

/** `sim_init`: the model, and its parameters, among which BEC also keeps the noise. */
function readSimInit(
  config: PeerKeys,
  entry: Sourced,
  problems: Problems,
): { model?: Sourced; params: Sourced; keys: PeerKeys } {
  const init = config.take("sim_init", simInit) && config.raw("sim_init")!.parts;
  const params = init?.get("params")?.parts ? init.get("params")! : sourcedMap([], entry.keyAt);
  return { model: init?.get("model"), params, keys: new PeerKeys("sim_init.params", params, problems) };
}

const monitor: Lowering = {
  type: "monitor",
  lower(config, entry, problems) {
    const { model, params, keys } = readSimInit(config, entry, problems);
    const own = ["noise", "noise_multiplier", "ref_motor"];
    const curve = [...params.parts!].filter(([key]) => !own.includes(key))
      .map(([key, part]) => [key, { ...part, value: pythonFloat.safeParse(part.value).data ?? part.value }] as const);
    const kind = keys.take("noise", noise);
    const motor = keys.take("ref_motor", z.string().nullish());
    const given = {
      model,
      params: sourcedMap(curve, params.at),
      noise: kind?.value === "uniform" ? { ...kind, value: "uniform-integer" } : kind,
      noise_width: keys.take("noise_multiplier", noiseWidth),
      precision: config.take("precision", number),
    };
    const x: WireDraft = {
      from: motor?.value ?? "samx",
      at: motor?.at,
      tolerates: { missing: "component", quietly: !motor },
    };
    return {
      params: paramsOf(entry, given, { model: "ConstantModel", integrate: false, truncate: true, dtype: "uint32" }),
      inputs: new Map(motor?.value === null ? [] : [["x", x]]),
    };
  },
};

function hotPixels(keys: PeerKeys): unknown[] {
  const places = keys.take("hot_pixel_coords", z.array(pair).default([[24, 24], [50, 20], [4, 40]]))?.value ?? [];
  const kind = z.enum(["constant", "fluctuating", "dead"]);
  const kinds =
    keys.take("hot_pixel_types", z.array(kind).default(["fluctuating", "constant", "fluctuating"]))?.value ?? [];
  const values = keys.take("hot_pixel_values", z.array(pythonFloat).default([1000, 10000, 1000]))?.value ?? [];
  return places.slice(0, Math.min(kinds.length, values.length)).map(([row, column], index) => (
    { row, column, kind: kinds[index] === "constant" ? "hot" : kinds[index], value: values[index] }
  ));
}

const camera: Lowering = {
  type: "camera",
  lower(config, entry, problems) {
    config.accept("frames", "burst", "file_pattern");
    if (config.take("write_to_disk", z.boolean().optional())?.value) {
      config.warn("write_to_disk", "write_to_disk has no effect: the frames of a scan are always in its file");
    }
    const { model, params, keys } = readSimInit(config, entry, problems);
    const flat = model?.value === "constant";
    const shape = config.take("image_shape", pair.default([100, 100]));
    // BEC's even frame has its two sizes the other way around.
    const [width, height] = (flat ? shape?.value.toReversed() : shape?.value) ?? [100, 100];
    const scene = sourcedMap([
      ["amplitude", keys.take("amplitude", pythonFloat.default(100))],
      ["center_offset", flat ? undefined : keys.take("center_offset", pair.optional())],
      [
        "covariance",
        flat ? undefined : keys.take("covariance", z.tuple([pair, pair]).default([[400, 100], [100, 400]])),
      ],
    ], params.at);
    const given = {
      model,
      params: scene,
      width: sourced(width, shape?.at),
      height: sourced(height, shape?.at),
      exposure: config.take("exp_time", pythonFloat.default(1)),
      noise: keys.take("noise", noise),
      noise_width: keys.take("noise_multiplier", noiseWidth),
      defects: sourced(hotPixels(keys), params.at),
    };
    keys.reportRest("error");
    const pitch = [width, height].map((size) => size > 1 ? size / (size - 1) : 1);
    return { params: paramsOf(entry, given, { integrate: false, peak_in_frame: true, pitch }) };
  },
};

function spellings(lowering: Lowering, name: string, module: string, ...aliases: string[]): [string, Lowering][] {
  const paths = [name, `sim.${name}`, `sim.${module}.${name}`, ...aliases].map((path) => `ophyd_devices.${path}`);
  return [...paths, name, ...aliases].map((path) => [path, lowering]);
}

/** By dotted name and by bare name. The modules are never imported. */
export const BEC_CLASSES: ReadonlyMap<string, Lowering> = new Map([
  ...spellings(positioner, "SimPositioner", "sim_positioner", "SynAxisOPAAS"),
  ...spellings(monitor, "SimMonitor", "sim_monitor", "SynAxisMonitor", "SynGaussBEC"),
  ...spellings(camera, "SimCamera", "sim_camera"),
]);
