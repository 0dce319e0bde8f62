import { sourced, sourcedMap, z } from "../../../spec/mod.ts";
import type { WireDraft } from "../../draft.ts";
import { paramsOf, type PeerKeys, pythonFloat } from "../peer_keys.ts";
import { type Lowering, number } from "./lowering.ts";
import { curveParams, readSimInit } from "./sim_init.ts";

const pair = z.tuple([pythonFloat, pythonFloat]);
const exposure = pythonFloat.default(1);
const asyncUpdate = z.enum(["add", "add_slice", "replace"]).optional();

export const monitor: Lowering = (entry) => {
  const { config, whole } = entry;
  // A scan stores every reading, however BEC would have packed them into messages.
  config.take("async_update", asyncUpdate);
  config.accept("current_trigger");
  const init = readSimInit(entry);
  const motor = init.keys.take("ref_motor", z.string().nullish());
  const given = {
    model: init.model,
    params: curveParams(init, "ref_motor"),
    noise: init.noise?.value === "uniform" ? { ...init.noise, value: "uniform-integer" } : init.noise,
    noise_width: init.noiseWidth,
    precision: config.take("precision", number),
  };
  const x: WireDraft = {
    from: motor?.value ?? "samx",
    at: motor?.at,
    tolerates: { missing: "component", quietly: !motor },
  };
  return [{
    type: "monitor",
    params: paramsOf(whole, given, { model: "ConstantModel", integrate: false, truncate: true, dtype: "uint32" }),
    inputs: new Map(motor?.value === null ? [] : [["x", x]]),
  }];
};

export const waveform: Lowering = (entry) => {
  const { config, whole } = entry;
  config.take("async_update", asyncUpdate);
  config.accept("slice_size", "burst", "frames", "file_path", "file_pattern");
  const init = readSimInit(entry);
  const length = z.preprocess((shape) => Array.isArray(shape) && shape.length === 1 ? shape[0] : shape, number);
  const given = {
    length: config.take("waveform_shape", length),
    model: init.model,
    params: curveParams(init),
    exposure: config.take("exp_time", exposure),
    noise: init.noise,
    noise_width: init.noiseWidth,
  };
  const fixed = { model: "ConstantModel", integrate: false, amplitude_is_peak: true, dtype: "uint16" };
  return [{ type: "waveform", params: paramsOf(whole, given, fixed) }];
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

function negativePixels(keys: PeerKeys): unknown {
  return Object.fromEntries(
    Object.entries({ count: 20, min: -100, max: -1 })
      .map(([key, fallback]) => [key, keys.take(`negative_pixel_${key}`, number)?.value ?? fallback]),
  );
}

/** A camera of signed pixels also has random negative ones. */
export const camera = (dtype: "uint16" | "int16"): Lowering => (entry) => {
  const { config, whole } = entry;
  config.accept("frames", "burst", "file_pattern");
  if (config.take("write_to_disk", z.boolean().optional())?.value) {
    config.warn("write_to_disk", "write_to_disk has no effect: the frames of a scan are always in its file");
  }
  const { model, params, keys, noise, noiseWidth } = readSimInit(entry);
  const flat = model?.value === "constant";
  const shape = config.take("image_shape", pair.default([100, 100]));
  // BEC's even frame has its two sizes the other way around.
  const [width, height] = (flat ? shape?.value.toReversed() : shape?.value) ?? [100, 100];
  const scene = sourcedMap([
    ["amplitude", keys.take("amplitude", number)],
    ["center_offset", flat ? undefined : keys.take("center_offset", pair.optional())],
    ["covariance", flat ? undefined : keys.take("covariance", z.tuple([pair, pair]).optional())],
  ], params.at);
  const given = {
    model,
    params: scene,
    width: sourced(width, shape?.at),
    height: sourced(height, shape?.at),
    exposure: config.take("exp_time", exposure),
    noise,
    noise_width: noiseWidth,
    defects: sourced(hotPixels(keys), params.at),
    outliers: dtype === "int16" ? sourced(negativePixels(keys), params.at) : undefined,
  };
  keys.reportRest("error");
  const fixed = {
    dtype,
    default_params: { amplitude: 100, covariance: [[400, 100], [100, 400]] },
    integrate: false,
    peak_in_frame: true,
    pitch: [width, height].map((size) => size > 1 ? size / (size - 1) : 1),
  };
  return [{ type: "camera", params: paramsOf(whole, given, fixed) }];
};

export const asyncGauss: Lowering = ({ config, whole }) => {
  const both = (defaults: Record<string, number>): ReturnType<typeof sourced> => {
    const parts = Object.entries(defaults).map(([key, fallback]) => config.take(key, number) ?? sourced(fallback));
    return {
      value: parts.map(({ value }) => value),
      at: whole.keyAt,
      parts: new Map(Object.entries(parts)),
    };
  };
  const given = {
    pattern: config.raw("pattern"),
    points: config.take("num_points", number),
    batch: config.take("chunk_size", number),
    rate: config.take("rate", number),
    x_range: both({ x_min: -5, x_max: 5 }),
    y_range: both({ y_min: -5, y_max: 5 }),
    center: both({ center_x: 1, center_y: -0.5 }),
    sigma: both({ sigma_x: 1.5, sigma_y: 1 }),
    amplitude: config.take("amplitude", number),
    background: config.take("background", number),
    noise_width: config.take("noise", number),
  };
  return [{ type: "spot-map", params: paramsOf(whole, given, { background: 10, noise_width: 5 }) }];
};
