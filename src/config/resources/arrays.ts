import { describeFailure, refusal, z } from "../../spec/mod.ts";
import { loadDatasets, loadRasters } from "../../storage/mod.ts";
import { decoding, defineReader } from "./loader.ts";

export const MOST_VALUES = 2 ** 24;

export const hdf5 = defineReader({
  options: z.object({ dataset: z.string().min(1).optional() }),
  async read({ at, file }, { dataset }): Promise<unknown> {
    const { readDataset } = await loadDatasets();
    return await readDataset(file, dataset, MOST_VALUES).catch((thrown) => {
      throw refusal(at ?? { file }, describeFailure(thrown), 'The option "dataset" says what to read.');
    });
  },
});

/** Rows of brightness, the top one first: from 0 to 1, or with `raw` in the file's own values. */
export const image = defineReader({
  options: z.object({ raw: z.boolean().optional() }),
  async read(input, { raw }): Promise<(number | null)[][]> {
    const { decodeRaster, rgbOf, upright, whiteOf } = await loadRasters();
    const stored = await decoding(input, () => decodeRaster(input.bytes(), MOST_VALUES));
    // Seeded scans of a 16-bit PNG depend on its being cut to 8 bits.
    const isCut = stored.format === "PNG" && stored.dtype === "uint16" && !raw;
    const raster = upright(isCut ? { ...stored, channels: 3, dtype: "uint8", data: rgbOf(stored) } : stored);
    const { width, height, channels, data } = raster;
    const white = raw ? 1 : whiteOf(raster);
    const brightness = (at: number): number | null => {
      // The weights of ITU-R BT.601, in thousandths so that grey stays exact.
      const value = channels < 3
        ? data[at] / white
        : (299 * data[at] + 587 * data[at + 1] + 114 * data[at + 2]) / (1000 * white);
      // Detectors mark their gaps with values below zero.
      return Number.isNaN(value) ? null : raw ? value : Math.min(Math.max(value, 0), 1);
    };
    return Array.from(
      { length: height },
      (_, y) => Array.from({ length: width }, (_, x) => brightness(channels * (y * width + x))),
    );
  },
});
