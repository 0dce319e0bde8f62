import { defineDevice } from "../kernel/mod.ts";
import { fraction, z } from "../spec/mod.ts";
import { image, imageAt } from "./sample_image.ts";

const feature = z.strictObject({
  shape: z.enum(["disc", "ring", "square", "star"]),
  at: z.tuple([z.number(), z.number()]).default([0, 0]),
  radius: z.number().positive(),
  width: z.number().positive().optional(),
  spokes: z.int().min(1).default(12),
  transmission: fraction.default(0.5),
});

type Feature = z.output<typeof feature>;

/** How far a point is outside a feature's edge; negative inside. */
function distanceOutside({ shape, at, radius, width = radius / 10, spokes }: Feature, x: number, y: number): number {
  const [dx, dy] = [x - at[0], y - at[1]];
  if (shape === "square") return Math.max(Math.abs(dx), Math.abs(dy)) - radius;
  const r = Math.sqrt(dx * dx + dy * dy);
  if (shape === "disc") return r - radius;
  if (shape === "ring") return Math.abs(r - radius) - width / 2;
  const turns = Math.atan2(dy, dx) * spokes / (2 * Math.PI);
  const fromSpokeEdge = (Math.abs(turns - Math.round(turns)) - 0.25) * 2 * Math.PI / spokes;
  return Math.max(r - radius, r * fromSpokeEdge);
}

function transmissionAt(features: readonly Feature[], x: number, y: number, beam: number): number {
  let transmission = 1;
  for (const feature of features) {
    const outside = distanceOutside(feature, x, y);
    // An edge is smeared over the width of the beam.
    const covered = beam > 0 ? Math.min(1, Math.max(0, 0.5 - outside / beam)) : Number(outside <= 0);
    transmission *= 1 - covered * (1 - feature.transmission);
  }
  return transmission;
}

export const sample = defineDevice({
  type: "sample",
  description: "A flat object on a stage, which absorbs the beam and bends it at edges.",
  params: z.object({
    features: z.array(feature).default([]).describe(
      "Overlapping shapes, each with `shape` (disc, ring, square or star), `radius`, `at` as [x, y] and " +
        "`transmission`. A ring has a `width`, and a Siemens star has `spokes`.",
    ),
    image: image.optional().describe("Rows of transmissions, such as a picture's. It lies on the origin, y upward."),
    image_width: z.number().positive().default(1).describe("In the units of x. The pixels are square."),
    image_white: z.number().positive().default(1).describe("The value of a pixel that passes the whole beam."),
    refraction: z.number().default(1).describe("The deflection at the edge of an opaque feature."),
  }),
  settings: ["refraction"],
  inputs: {
    flux: z.number().default(1),
    x: z.number().default(0).describe("Where the beam meets the sample."),
    y: z.number().default(0),
    beam_size: z.number().default(0).describe("Blurs the edges. Without it nothing is deflected."),
  },
  outputs: {
    flux: z.number().describe("The flux that passes."),
    transmission: z.number().describe("The share that passes."),
    deflection_x: z.number().describe("How far the beam is bent: refraction × the change of transmission across it."),
    deflection_y: z.number().describe("The same, vertically."),
  },
  main: "transmission",
  update({ params, inputs: { flux, x, y, beam_size }, outputs }): void {
    const { features, image, image_width, image_white, refraction } = params;
    const at = (dx: number, dy: number): number => {
      const [u, v] = [x + dx * beam_size / 2, y + dy * beam_size / 2];
      const pictured = image ? imageAt(image, image_width, image_white, u, v, beam_size) : 1;
      return pictured * transmissionAt(features, u, v, beam_size);
    };
    outputs.transmission = at(0, 0);
    outputs.flux = flux * outputs.transmission;
    outputs.deflection_x = refraction * (at(1, 0) - at(-1, 0));
    outputs.deflection_y = refraction * (at(0, 1) - at(0, -1));
  },
});
