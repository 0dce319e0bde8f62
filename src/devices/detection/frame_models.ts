import type { FrameRecipe } from "../../numeric/mod.ts";
import { checkAgainst, Problems, sourced, suggest, z } from "../../spec/mod.ts";
import type { ModelFamily } from "./model_signals.ts";

type Choice = Parameters<ModelFamily["faults"]>[0];

const pair = z.tuple([z.number(), z.number()]);
const amplitude = z.number().default(1000);

/** The place and shape of a spot, in pixels. */
export const spotParams = {
  center_offset: pair.default([0, 0]),
  covariance: z.tuple([pair, pair]).default([[400, 0], [0, 400]]).refine(
    ([[a, b], [c, d]]) => a > 0 && a * d > b * c && 4 * a * d > (b + c) ** 2,
    "must be positive definite",
  ),
};

const gaussian = z.strictObject({ amplitude, ...spotParams });

/** Any of the models' parameters. */
export const sceneParams = gaussian.partial();

const SCHEMAS = new Map<string | undefined, z.ZodObject>([
  ["constant", z.strictObject({ amplitude })],
  ["gaussian", gaussian],
]);

type Scene = { amplitude: number } & Partial<z.output<typeof gaussian>>;

const scenes = new WeakMap<Choice, Scene>();

function sceneOf(choice: Choice): Scene {
  let scene = scenes.get(choice);
  if (!scene) {
    const schema = SCHEMAS.get(choice.model)!;
    const defaults = Object.entries(choice.default_params ?? {}).filter(([key]) => Object.hasOwn(schema.shape, key));
    scenes.set(choice, scene = schema.parse({ ...Object.fromEntries(defaults), ...choice.params }) as Scene);
  }
  return scene;
}

/** The brightest pixel's rate at unit flux, and the spot after it is shifted by `x` and `y` pixels. A proxy may give `spot`. */
export function lightOf(
  choice: Choice & { readonly peak_in_frame: boolean },
  x: number,
  y: number,
  spot?: Omit<Scene, "amplitude">,
): { amplitude: number; spot: FrameRecipe["spot"] } {
  const { amplitude, center_offset: center, covariance } = { ...sceneOf(choice), ...spot };
  const peakInFrame = choice.peak_in_frame;
  return {
    amplitude,
    spot: center && covariance && { center: [center[0] + x, center[1] + y], covariance, peakInFrame },
  };
}

/** What a camera can see: even light, or one Gaussian spot. */
export const frameModels: ModelFamily = {
  names: () => [...SCHEMAS.keys()] as string[],
  faults({ model = "", params }) {
    const schema = SCHEMAS.get(model);
    if (!schema) {
      return [{ path: ["model"], message: `there is no model "${model}". ${suggest(model, this.names(), "Models")}` }];
    }
    return Object.entries(params).flatMap(([key, value]) => {
      const problems = new Problems();
      checkAgainst(schema, sourced({ [key]: value }), model, problems);
      return problems.errors.map(({ message, hint }) => ({
        path: ["params", key],
        message: hint ? `${message}. ${hint}` : message,
      }));
    });
  },
  fullParams: sceneOf,
};
