import assert from "node:assert/strict";
import { load, type Twin } from "../../src/mod.ts";
import { exposed } from "../bec/device_file.ts";
import { near } from "./near.ts";

/** A detector behind a shutter that moves at once, in a flux of 1000. */
function lit(detector: object): Promise<Twin> {
  return load({
    devices: {
      ring: { type: "source", value: 1000 },
      shutter: { type: "shutter", travel_time: 0, inputs: { flux: "ring" } },
      x: { type: "source", value: 0 },
      det: { noise: "none", ...detector, inputs: { flux: "shutter.flux", x: "x" } },
    },
  });
}

async function counts(twin: Twin): Promise<number> {
  await twin.set("det.trigger", true);
  return twin.read("det");
}

Deno.test("a monitor counts flux × model × exposure, and takes that long", async () => {
  const twin = await lit({ type: "monitor", exposure: 2, model: "gaussian", params: { amplitude: 3, center: 1 } });
  near(await counts(twin), 1000 * 2 * 3 * Math.exp(-0.5) / Math.sqrt(2 * Math.PI));
  await twin.write("x", 1);
  await twin.write("det.exposure", "500 ms");
  near(await counts(twin), 1000 * 0.5 * 3 / Math.sqrt(2 * Math.PI));
  assert.equal(twin.time, 2.5);
});

Deno.test("a shutter that closes during an exposure leaves the counts so far", async () => {
  const twin = await lit({ type: "monitor", exposure: 1 });
  await twin.write("det.trigger", true);
  await twin.advance(0.3);
  await twin.write("shutter", 0);
  await twin.advance(0.7);
  near(twin.read("det"), 300);
});

Deno.test("a monitor's counts are whole, and scatter with the variance of their mean", async () => {
  const twin = await lit({ type: "monitor", noise: "poisson", exposure: 0.05 });
  const all: number[] = [];
  while (all.length < 1000) all.push(await counts(twin));
  assert.ok(all.every(Number.isInteger));
  // Five standard errors of each.
  near(all.reduce((sum, count) => sum + count) / 1000, 50, 5 * Math.sqrt(50 / 1000));
  near(all.reduce((sum, count) => sum + (count - 50) ** 2, 0) / 1000, 50, 5 * 50 * Math.sqrt(2 / 1000));
});

Deno.test("closing the shutter darkens the camera to its background", async () => {
  const twin = await lit({
    type: "camera",
    width: 3,
    height: 2,
    model: "constant",
    params: { amplitude: 2 },
    background: 30,
  });
  await twin.write("det.exposure", 0.5);
  const open = await exposed(twin, "det");
  assert.deepEqual([open.shape, open.dtype, [...open.data]], [[2, 3], "uint16", Array(6).fill(1015)]);
  await twin.set("shutter", 0);
  assert.deepEqual([...(await exposed(twin, "det")).data], Array(6).fill(15));
});

Deno.test("a camera's spot is the Gaussian of its covariance, and moves with its input", async () => {
  const params = { amplitude: 1, covariance: [[4, 0], [0, 1]] };
  const twin = await lit({
    type: "camera",
    width: 9,
    height: 5,
    dtype: "float64",
    exposure: 1,
    pixel_size: 0.5,
    params,
  });
  await twin.write("x", 1);
  (await exposed(twin, "det")).data.forEach((pixel, index) => {
    const [dx, dy] = [index % 9 - 4 - 2, Math.floor(index / 9) - 2];
    near(pixel, 1000 * Math.exp(-dx * dx / 8 - dy * dy / 2), 1e-3);
  });
});

Deno.test("each exposure has new noise, which looking at the camera in between does not change", async () => {
  const frames = async (looks: boolean) => {
    const twin = await lit({ type: "camera", width: 4, height: 4, noise: "poisson", params: { amplitude: 1 } });
    const first = await exposed(twin, "det");
    if (looks) twin.read("det.preview");
    return [first, await exposed(twin, "det")];
  };
  const [first, second] = await frames(false);
  assert.notDeepEqual(first, second);
  assert.deepEqual(await frames(true), [first, second]);
});

Deno.test("a region of interest and binning change a running camera's frames, unless they do not fit", async () => {
  const twin = await lit({
    type: "camera",
    width: 8,
    height: 8,
    model: "constant",
    params: { amplitude: 1 },
    exposure: 1,
  });
  await twin.write("det.roi", { x: 2, y: 2, width: 6, height: 2 });
  await twin.write("det.binning", [3, 2]);
  await assert.rejects(twin.write("det.roi", { x: 4, y: 0, width: 6, height: 2 }), /must lie within 8 × 8/);
  const { shape, data } = await exposed(twin, "det");
  assert.deepEqual([shape, [...data]], [[1, 2], [6000, 6000]]);
});
