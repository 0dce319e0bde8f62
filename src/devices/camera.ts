import { defineDevice, type Device, sameValue } from "../kernel/mod.ts";
import { DATA_TYPES } from "../numeric/mod.ts";
import { type Frame, frame, frameOf } from "../signals/mod.ts";
import { z } from "../spec/mod.ts";
import {
  expose,
  type Exposure,
  exposureInputs,
  exposureParams,
  exposureSettings,
  exposureSignals,
  idleExposure,
  noiseOf,
  steadyDose,
} from "./detection/exposure.ts";
import { frameModels, lightOf, sceneParams } from "./detection/frame_models.ts";
import { checkModel, modelSignals } from "./detection/model_signals.ts";
import { proxyInputs, replacement, type View, viewAt } from "./detection/view.ts";

/** Nearly four times the largest detectors in use. */
const MOST_PIXELS = 2 ** 26;

const index = z.int().min(0);
const size = z.int().min(1);

const params = z.object({
  width: size.default(128).describe("Columns of the sensor."),
  height: size.default(128).describe("Rows of the sensor."),
  dtype: z.enum(DATA_TYPES).default("uint16").describe("The type of a pixel. Integers saturate."),
  model: z.string().default("gaussian").describe("`gaussian` for a spot, or `constant` for even light."),
  params: z.record(z.string(), z.unknown()).default({}).describe(
    "`amplitude` (1000) is the brightest pixel's counts a second at unit flux. A spot also has, in pixels, " +
      "`center_offset` from the middle as [x, y], and `covariance` ([[400, 0], [0, 400]]).",
  ),
  default_params: sceneParams.optional().describe("What a model starts from, also when it is selected later."),
  background: z.number().min(0).default(0).describe("Counts a second in each pixel, with or without beam."),
  ...exposureParams,
  defects: z.array(z.strictObject({
    row: index,
    column: index,
    kind: z.enum(["hot", "dead", "fluctuating"]).default("hot"),
    value: z.number().default(0),
  })).default([]).describe(
    "Bad pixels, each with `row`, `column`, `kind` and `value`. A hot one always reads its value and a dead one 0. " +
      "A fluctuating one reads its value when it is above half of the frame's maximum.",
  ),
  outliers: z.strictObject({ count: index, min: z.int(), max: z.int() })
    .refine(({ min, max }) => min <= max, { path: ["max"], error: "must not be below min" }).nullish()
    .describe("In each frame, `count` random pixels read a whole number from `min` to `max`."),
  roi: z.strictObject({ x: index, y: index, width: size, height: size }).nullish()
    .describe("The part of the sensor that is read out: `x`, `y`, `width` and `height`."),
  binning: z.tuple([size, size]).default([1, 1]).describe("Pixels summed into one, as [x, y]."),
  pixel_size: z.number().positive().default(1).describe("How much of the inputs x and y moves the spot by one pixel."),
  pitch: z.tuple([z.number().positive(), z.number().positive()]).default([1, 1])
    .describe("The spacing of pixels in the model's coordinates, as [x, y]."),
  peak_in_frame: z.boolean().default(false).describe("Scales the spot so that the frame holds its full amplitude."),
}).check(checkModel(frameModels), ({ value, issues }) => {
  const { width, height, binning } = value;
  const roi = value.roi ?? { x: 0, y: 0, width, height };
  const fault = (key: string, message: string): void =>
    void issues.push({ code: "custom", input: value, path: [key], message });
  if (width * height > MOST_PIXELS) fault("width", `${width} × ${height} is above the limit of ${MOST_PIXELS} pixels`);
  if (roi.x + roi.width > width || roi.y + roi.height > height) fault("roi", `must lie within ${width} × ${height}`);
  if (binning[0] > roi.width || binning[1] > roi.height) fault("binning", `must fit in ${roi.width} × ${roi.height}`);
});

interface State extends Exposure {
  image: Frame | null;
  /** Exposures that came from a proxy's stack since the last rewind. */
  played: number;
  view: View | null;
}

type Camera = Device<z.output<typeof params>, State, { flux: number; x: number; y: number; proxy?: unknown }, unknown>;

function picture({ params, state, inputs, random }: Camera, dose: number, exposure: number, draw: number): Frame {
  const view = viewAt(inputs);
  const replaced = view && replacement(view, params, state.played);
  if (replaced) return replaced;
  const { width, height, dtype, pitch, defects, binning, pixel_size } = params;
  const { amplitude, spot } = lightOf(params, inputs.x / pixel_size, inputs.y / pixel_size, view?.spot);
  return frameOf({
    width,
    height,
    dtype,
    pitch,
    spot,
    window: view?.window,
    peak: amplitude * dose * (view?.gain ?? 1),
    background: steadyDose({ ...params, exposure }, params.background),
    noise: noiseOf(view?.noise ? { ...params, noise: view.noise } : params),
    key: random.key,
    draw,
    defects,
    negatives: params.outliers ?? undefined,
    roi: params.roi ?? undefined,
    binning,
  });
}

function preview(camera: Camera): Frame {
  return picture(camera, steadyDose(camera.params, camera.inputs.flux), camera.params.exposure, camera.random.draws);
}

export const camera = defineDevice({
  type: "camera",
  description: "An area detector. Each pixel counts flux × model over the exposure.",
  params,
  settings: [...exposureSettings, "background", "dtype", "roi", "binning", "defects", "outliers"],
  inputs: {
    flux: z.number().default(1),
    x: z.number().default(0).describe("Moves the spot."),
    y: z.number().default(0),
    ...exposureInputs,
    ...proxyInputs,
  },
  outputs: { image: frame, captured: z.int() },
  state: (): State => ({ ...idleExposure(), image: null, played: 0, view: null }),
  signals: {
    image: {
      schema: frame,
      description: "The latest exposure; before the first, the preview.",
      read: (camera) => camera.state.image ?? preview(camera),
    },
    preview: { schema: frame, description: "What an exposure would show now.", read: preview },
    rewind: {
      schema: z.literal(true),
      description: "Starts a replay again from its first frame.",
      read: () => false,
      write: ({ state }) => void (state.played = 0),
    },
    ...exposureSignals,
    ...modelSignals(frameModels),
  },
  units: () => ({ image: "counts", preview: "counts" }),
  main: "image",
  trigger: "trigger",
  update(camera): void {
    const { params, state, inputs, outputs, random } = camera;
    const view = viewAt(inputs) ?? null;
    const dose = expose(camera, inputs.flux);
    if (view?.error !== undefined) {
      state.image = null;
    } else if (dose !== undefined) {
      outputs.image = state.image = picture(camera, dose, state.lasted, random.reserve());
      if (view?.stack) state.played++;
    } else {
      // An old exposure must not stand for frames of another size, since a scan lays out its file by it.
      const now = preview(camera);
      const alike = now.dtype === state.image?.dtype && sameValue(now.shape, state.image.shape);
      if (!alike || !params.integrate && !sameValue(view, state.view)) state.image = null;
      outputs.image = state.image ?? now;
    }
    state.view = view;
    outputs.captured = state.captured;
  },
});
