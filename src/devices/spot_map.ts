import { defineDevice, type Random } from "../kernel/mod.ts";
import { NS_PER_SECOND, z } from "../spec/mod.ts";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** The place of sample `index` of `count`, in a box from -1 to 1. */
const PATTERNS = {
  snake(index: number, count: number): number[] {
    const rows = Math.round(Math.sqrt(count));
    const columns = Math.ceil(count / rows);
    const row = Math.floor(index / columns);
    const across = 2 * (index % columns) / (columns - 1 || 1) - 1;
    return [row % 2 === 0 || columns === 1 ? across : -across, 2 * row / (rows - 1 || 1) - 1];
  },
  // Vogel's sunflower, which covers the disc evenly.
  spiral: (index: number, count: number): number[] =>
    [Math.cos, Math.sin].map((part) => Math.sqrt((index + 0.5) / count) * part(index * GOLDEN_ANGLE)),
  lissajous(index: number, count: number): number[] {
    const phase = 2 * Math.PI * index / (count - 1 || 1);
    return [Math.cos(13 * phase), Math.sin(14 * phase)];
  },
  random: (_: number, __: number, random: Random): number[] => [2 * random.uniform() - 1, 2 * random.uniform() - 1],
};

const pair = z.tuple([z.number(), z.number()]);
const samples = z.array(z.number());

export const spotMap = defineDevice({
  type: "spot-map",
  description: "Sweeps a pattern over a Gaussian spot. Each trigger gives the next batch of samples, round and round.",
  params: z.object({
    pattern: z.enum(["snake", "spiral", "lissajous", "random"]).default("snake").describe("The way through the box."),
    points: z.int().min(1).default(2500).describe("Samples in the whole pattern."),
    batch: z.int().min(1).max(2 ** 20).default(50).describe("Samples for each trigger."),
    rate: z.number().positive().default(500).describe("Samples a second."),
    x_range: pair.default([-5, 5]).describe("The box along x."),
    y_range: pair.default([-5, 5]).describe("The box along y."),
    center: pair.default([0, 0]).describe("The spot's centre, as [x, y]."),
    sigma: z.tuple([z.number().positive(), z.number().positive()]).default([1, 1]).describe("Its widths."),
    amplitude: z.number().default(1000).describe("Its height."),
    background: z.number().default(0).describe("Added everywhere."),
    noise_width: z.number().min(0).default(0).describe("The deviation of normal noise."),
  }),
  settings: [
    "pattern",
    "points",
    "rate",
    "x_range",
    "y_range",
    "center",
    "sigma",
    "amplitude",
    "background",
    "noise_width",
  ],
  outputs: { intensity: samples.describe("The latest batch."), x: samples, y: samples },
  state: () => ({ taken: 0, endsAt: null as number | null, hasReading: false }),
  signals: {
    trigger: {
      schema: z.literal(true),
      description: "Takes one batch.",
      read: () => false,
      write: ({ params, state, time }) =>
        void (state.endsAt ??= time + Math.round(params.batch / params.rate * NS_PER_SECOND)),
      done: ({ state }) => state.endsAt === null,
    },
    rewind: {
      schema: z.literal(true),
      description: "Starts the pattern again.",
      read: () => false,
      write: ({ state }) => void (state.taken = 0),
    },
  },
  main: "intensity",
  readings: ["x", "y"],
  trigger: "trigger",
  update({ params, state, outputs, random, time, wakeAt }): void {
    const { pattern, points, batch, center, sigma } = params;
    const ended = state.endsAt !== null && time >= state.endsAt;
    if (state.endsAt !== null && !ended) wakeAt(state.endsAt);
    if (state.hasReading && !ended) return;
    const places = Array.from(
      { length: batch },
      (_, at) => PATTERNS[pattern]((state.taken + at) % points, points, random),
    );
    const [xs, ys] = [params.x_range, params.y_range].map(([low, high], axis) =>
      places.map((place) => low + (place[axis] + 1) / 2 * (high - low))
    );
    [outputs.x, outputs.y] = [xs, ys];
    outputs.intensity = xs.map((x, at) => {
      const squared = ((x - center[0]) / sigma[0]) ** 2 + ((ys[at] - center[1]) / sigma[1]) ** 2;
      return params.background + params.amplitude * Math.exp(-squared / 2) + params.noise_width * random.normal();
    });
    state.hasReading = true;
    if (ended) [state.taken, state.endsAt] = [state.taken + batch, null];
  },
});
