// The streams are frozen: users' seeds must give the same data in every release. If a test here fails, mend the code.

import assert from "node:assert/strict";
import {
  addNoise,
  fillNormal,
  fillUniform,
  type Noise,
  renderFrame,
  renderMeans,
  streamKey,
} from "../../src/numeric/mod.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";
import { flat } from "./recipes.ts";

interface Request {
  seed: number;
  name: string;
  draw: number;
  means: number[];
  rows: number;
}

type Streams = Record<"key" | "uniform" | "normal" | "readings" | "row" | "frame", number[]>;

/** `expected` is what streams.py prints for the request. */
function assertStreams({ seed, name, draw, means, rows }: Request, { normal, ...expected }: Streams): void {
  const key = streamKey(seed, name);
  const noise = { kind: "poisson" } as const;
  const values = new Float64Array(means.length);
  fillNormal(key, draw, values);
  assert.equal(values.findIndex((value, i) => !(Math.abs(value - normal[i]) < 1e-12)), -1);
  fillUniform(key, draw, values);
  assert.deepEqual({
    key,
    uniform: [...values],
    readings: means.map((mean, i) => addNoise(noise, key, draw + i, mean)),
    row: [...renderMeans(Float64Array.from(means), { noise, key, draw, dtype: "float64" })],
    frame: [...renderFrame(flat(means.length, rows, { noise, key, draw, peak: means[0] }))],
  }, expected);
}

Deno.test("seed 1 gives the numbers that its definition gives", () => {
  assertStreams({ seed: 1, name: "camera", draw: 0, means: [100, 0.7, 12, 1e6], rows: 2 }, {
    key: [164758101, 2638346810],
    uniform: [0.32462196045251046, 0.06986720647984557, 0.41820186332948506, 0.46869449443136957],
    normal: [-1.480220567855001, 0.5119013461123983, 1.1934657976163865, 0.07210388510102314],
    readings: [110, 0, 24, 999425],
    row: [88, 2, 10, 999461],
    frame: [88, 111, 96, 94, 94, 108, 97, 90],
  });
});

Deno.test("the other kinds of noise, and negatives, give the numbers that their definitions give", () => {
  const kinds = ["normal", "uniform", "uniform-integer"] as const;
  const noises = kinds.map((kind): Noise => ({ kind, width: 1000 }));
  const readings = noises.map((noise) => Math.trunc(addNoise(noise, streamKey(1, "camera"), 0, 5000)));
  assert.deepEqual(readings, [5990, 5678, 5322]);
  const rows = noises.map((noise) => [...renderFrame(flat(4, 1, { noise, peak: 5000, dtype: "int32" }))]);
  assert.deepEqual(rows, [[3749, 6059, 4574, 4460], [4211, 5710, 4670, 4589], [4788, 5290, 4329, 4410]]);
  const negatives = renderFrame(flat(4, 2, { negatives: { count: 3, min: -100, max: -1 } }));
  assert.deepEqual([...negatives], [100, 100, 100, 100, -22, -88, 100, -99]);
});

testWith(
  { python: "bec" },
  "every count is the one that scipy's Poisson quantile gives for the same bits",
  async () => {
    const means = Array.from({ length: 5000 }, (_, i) => 30 * 10 ** (4.5 * Math.sin(i / 100)));
    const request = { seed: -(2 ** 40) - 7, name: "détecteur/with a long name", draw: 2 ** 45 - 2501, means, rows: 3 };
    using folder = scratch({ "request.json": JSON.stringify(request) });
    const output = await runPython("bec", new URL("streams.py", import.meta.url), [folder.join("request.json")]);
    assertStreams(request, JSON.parse(output));
  },
);
