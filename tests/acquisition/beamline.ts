import { load } from "../../src/mod.ts";
import { hdf5, loadHdf5 } from "../../src/storage/hdf5.ts";
import type { Scratch } from "../support/scratch.ts";

/** A Gaussian peak of unit area at x = 0.3, on a diode and on a small camera. */
export const BEAMLINE = {
  seed: 7,
  devices: {
    ring: { type: "source", value: 1e6 },
    x: { type: "motor", velocity: 10, limits: [-5, 5] },
    y: { type: "motor", velocity: 10, limits: [-5, 5] },
    diode: {
      type: "monitor",
      model: "gaussian",
      params: { amplitude: 1, center: 0.3, sigma: 0.8 },
      inputs: { x: "x.position", flux: "ring.value" },
    },
    camera: { type: "camera", width: 6, height: 4, params: { amplitude: 0.01 }, inputs: { flux: "diode.rate" } },
  },
};

export function beamline(folder: Scratch, set: Record<string, unknown> = {}) {
  return load(BEAMLINE, { out: folder.path, set });
}

export function beamlineFile(folder: Scratch): string {
  return folder.write("beamline.yaml", JSON.stringify(BEAMLINE));
}

/** A dataset's values, flat. */
export async function dataset(file: string, path: string): Promise<number[]> {
  await loadHdf5();
  const opened = new (hdf5().File)(file, "r");
  try {
    return Array.from(
      (opened.get(path.startsWith("/") ? path : `/entry/data/${path}`) as { value: unknown }).value as number[],
    );
  } finally {
    opened.close();
  }
}

export function documentsIn(file: string) {
  return Deno.readTextFileSync(file).trimEnd().split("\n").map((line) => JSON.parse(line));
}

export const rounded = (values: number[]) => values.map((value) => Math.round(value * 1e6) / 1e6 + 0);
