import assert from "node:assert/strict";
import * as fc from "fast-check";
import {
  allocateSharedPixels,
  FramePool,
  type FrameRecipe,
  frameShape,
  type Pixels,
  renderFrame,
} from "../../src/numeric/mod.ts";
import { checkoutPath } from "../support/checkout.ts";
import { outputOf } from "../support/process.ts";
import { scratch } from "../support/scratch.ts";
import { anyRecipe, becCamera } from "./recipes.ts";

async function rendered(pool: FramePool, recipe: FrameRecipe): Promise<Pixels> {
  const [rows, columns] = frameShape(recipe);
  const out = allocateSharedPixels(recipe.dtype, rows * columns);
  await pool.render(recipe, out);
  return out.slice();
}

/** Many bands. One fluctuating pixel is bright for its own band only, and one for the whole frame. */
const large = becCamera(500, 700, {
  noise: { kind: "poisson" },
  peak: 1000,
  spot: { center: [0, 0], covariance: [[2e4, 5e3], [5e3, 2e4]], peakInFrame: true },
  defects: [
    { row: 5, column: 170, kind: "fluctuating", value: 40_000 },
    { row: 350, column: 250, kind: "fluctuating", value: 50_000 },
  ],
});

Deno.test("any number of workers gives the bytes of one thread, with many frames under way", async () => {
  const recipes: FrameRecipe[] = [
    large,
    { ...large, roi: { x: 101, y: 3, width: 333, height: 601 }, binning: [2, 3] },
    ...await fc.sample(anyRecipe, { seed: 1, numRuns: 100 }),
  ];
  const expected = recipes.map((recipe) => renderFrame(recipe));
  assert.deepEqual([40_000, 50_000].map((value) => expected[0].includes(value)), [false, true]);
  for (const workers of [1, 2, 3]) {
    using pool = new FramePool(workers);
    assert.deepEqual(await Promise.all(recipes.map((recipe) => rendered(pool, recipe))), expected);
  }
});

Deno.test("a bad recipe or buffer rejects that frame alone", async () => {
  using pool = new FramePool(1);
  await assert.rejects(pool.render(becCamera(), new Uint16Array(10_000)), /SharedArrayBuffer/);
  await assert.rejects(pool.render(becCamera(), allocateSharedPixels("uint16", 1)), /10000 uint16 pixels/);
  await assert.rejects(rendered(pool, { ...large, draw: -1 }), /draw number/);
  assert.equal((await rendered(pool, becCamera()))[4949], 100);
  assert.throws(() => new FramePool(0), /at least 1/);
});

Deno.test("closing a pool rejects the frames under way, and later ones", async () => {
  const pool = new FramePool(2);
  const underWay = rendered(pool, large);
  pool.close();
  await assert.rejects(underWay, /closed/);
  await assert.rejects(rendered(pool, large), /closed/);
});

Deno.test("the core and its pool run with no config and no permission, from source and from one minified file", async () => {
  using folder = scratch({
    "main.ts": `
      import { allocateSharedPixels, FramePool } from ${JSON.stringify(checkoutPath("src/numeric/mod.ts"))};
      const [pool, out] = [new FramePool(2), allocateSharedPixels("uint16", 10000)];
      await pool.render(${JSON.stringify(becCamera())}, out);
      pool.close();
      console.log(out.reduce((sum, count) => sum + count));`,
  });
  const deno = (...args: string[]) => outputOf(Deno.execPath(), args, { cwd: folder.path });
  await deno("bundle", "--no-config", "--minify", "--output", "bundle.js", "main.ts");
  for (const file of ["main.ts", "bundle.js"]) {
    assert.equal(await deno("run", "--no-config", "--no-remote", "--no-npm", "--no-prompt", file), "238208\n");
  }
});
