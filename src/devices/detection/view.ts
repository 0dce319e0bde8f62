import { DATA_TYPES, type DataType, renderMeans, sizeOfShape } from "../../numeric/mod.ts";
import type { Frame } from "../../signals/mod.ts";
import { checkAgainst, Problems, sourced, z } from "../../spec/mod.ts";
import { exposureParams } from "./exposure.ts";
import { spotParams } from "./frame_models.ts";

function makeSchema() {
  const pair = z.tuple([z.number(), z.number()]);
  const size = z.int().min(1);
  const numbers = z.custom<ArrayLike<number>>(
    (value) => Array.isArray(value) || ArrayBuffer.isView(value),
    "must be a list of numbers",
  );
  return z.strictObject({
    // Pixels in place of the camera's own.
    data: numbers.optional(),
    shape: z.array(size).min(1).optional(),
    dtype: z.enum(DATA_TYPES).optional(),
    stack: z.array(z.strictObject({ file: z.string(), dataset: z.string(), count: size })).min(1).optional(),
    stage: z.strictObject({ file: z.string().optional(), size: pair, at: pair, fraction: z.number() }).optional(),
    // Changes to the camera's own frame.
    gain: z.number().optional(),
    spot: z.strictObject(spotParams).optional(),
    window: z.strictObject({ x: pair.optional(), y: pair.optional() }).optional(),
    noise: exposureParams.noise.unwrap().optional(),
    // Why there is nothing to show. It fails only those who read the camera.
    error: z.string().optional(),
  });
}

let schema: ReturnType<typeof makeSchema> | undefined;

/** What a proxy that is switched on sends to a camera. docs/models.md describes the keys. */
export type View = z.output<ReturnType<typeof makeSchema>>;

const view = z.unknown().meta({ format: "view" }).optional();

/** A camera's inputs for proxies. The first that is switched on decides the frame. */
export const proxyInputs = {
  proxy: view.describe("A proxy's view, which changes or replaces the frame."),
  proxy_2: view.describe("Counts while `proxy` is off; and so on."),
  proxy_3: view,
  proxy_4: view,
};

const checked = new WeakMap<object, View>();

export function viewAt(inputs: { readonly [Name in keyof typeof proxyInputs]?: unknown }): View | undefined {
  const sent = inputs.proxy || inputs.proxy_2 || inputs.proxy_3 || inputs.proxy_4;
  if (!sent) return undefined;
  const known = checked.get(sent);
  if (known) return known;
  const { data } = schema?.safeParse(sent) ?? (schema = makeSchema()).safeParse(sent);
  if (!data) {
    const problems = new Problems();
    checkAgainst(schema, sourced(sent), "its proxy's view", problems);
    throw new Error(problems.errors.map(({ message, hint }) => hint ? `${message}. ${hint}` : message).join("; "));
  }
  checked.set(sent, data);
  return data;
}

interface Sensor {
  readonly width: number;
  readonly height: number;
  readonly dtype: DataType;
}

/** The frame that a view puts in place of the camera's own, if it does. `played` frames of a stack came before it. */
export function replacement(view: View, sensor: Sensor, played: number): Frame | undefined {
  const { data, stack, stage, shape = [sensor.height, sensor.width], dtype = sensor.dtype } = view;
  if (view.error !== undefined) throw new Error(view.error);
  if (data) {
    if (data.length !== sizeOfShape(shape)) {
      throw new Error(`its proxy's view has ${data.length} pixels, which is not ${shape.join(" × ")}`);
    }
    const cast = { noise: { kind: "none" }, key: [0, 0], draw: 0, dtype } as const;
    return { shape, dtype, data: renderMeans(Float64Array.from(data), cast) };
  }
  if (stack) {
    let index = played % stack.reduce((sum, { count }) => sum + count, 0);
    for (const { file, dataset, count } of stack) {
      if (index < count) return { shape, dtype, stored: { file, dataset, index } };
      index -= count;
    }
  }
  if (!stage) return undefined;
  // The geometry of BEC's StageCameraProxy: y grows upward, and the picture's rows downward.
  const { file, size: [w, h], at: [u, v], fraction: r } = stage;
  const q = r * (h / w) * (sensor.height / sensor.width);
  const [left, bottom] = [u * (1 - r) * w, h - v * (1 - q) * h];
  const box = [left, bottom - q * h, left + r * w, bottom] as const;
  return { shape: [sensor.height, sensor.width, 3], dtype, crop: { file, box } };
}
