import { allocateSharedPixels, FramePool, type FrameRecipe, renderFrame } from "../../src/numeric/mod.ts";
import { type Benchmark, leastOf, type Result } from "./benchmark.ts";
import { runPython } from "../support/python.ts";
import { flat } from "../numeric/recipes.ts";

const TRIES = 10;
/** About 30 ms of work in each try. */
const PIXELS_A_TRY = 4 * 2 ** 20;

async function measure(size: number, sigma: number, peak: number, pool?: FramePool): Promise<Result[]> {
  const pixels = size * size;
  const draws = Array.from({ length: Math.ceil(PIXELS_A_TRY / pixels) }, (_, draw) => draw);
  // The spot and the peak change with every frame, as in a scan; numpy is spared that.
  const recipe = (draw: number): FrameRecipe =>
    flat(size, size, {
      dtype: "uint16",
      noise: { kind: "poisson" },
      draw,
      peak: peak * (1 + Math.sin(draw) / 100),
      spot: { center: [Math.sin(draw), 0], covariance: [[sigma ** 2, 0], [0, sigma ** 2]], peakInFrame: true },
    });
  const outs = (pool ? draws : [0]).map(() => allocateSharedPixels("uint16", pixels));
  const timed = (job: () => unknown) => async () => {
    const start = performance.now();
    await job();
    return (performance.now() - start) / 1000 / draws.length;
  };
  const script = new URL("numpy_poisson.py", import.meta.url);
  const seconds = await leastOf(
    TRIES,
    async () => Number(await runPython("nexus", script, [size, sigma, peak].map(String))),
    timed(() => draws.forEach((draw) => renderFrame(recipe(draw), outs[0]))),
    ...pool ? [timed(() => Promise.all(draws.map((draw) => pool.render(recipe(draw), outs[draw]))))] : [],
  );
  const [numpy, thread, workers] = seconds.map((time) => pixels / time / 1e6);
  const [what, unit] = [`Poisson, ${size} × ${size}, peak ${peak}`, "Mpixel/s"];
  const alone = {
    what,
    unit,
    value: thread,
    against: { name: "numpy", value: numpy },
    target: { atLeast: pool ? 4 : 1 },
  };
  if (!pool) return [alone];
  const against = { name: "one thread", value: thread };
  return [alone, { what: `${what}, 2 workers`, unit, value: workers, against, target: { atLeast: 1.7 } }];
}

/** Poisson frames against numpy's `Generator.poisson` on a cached mean, and two workers against one thread. */
export const frames: Benchmark = {
  name: "frames",
  async measure() {
    using pool = new FramePool(2);
    return [
      ...await measure(1024, 205, 100, pool),
      ...await measure(1024, 205, 10_000, pool),
      ...await measure(100, 20, 100),
      ...await measure(48, 6, 500),
    ];
  },
};
