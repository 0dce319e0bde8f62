import { describeFailure, refusal, z } from "../../spec/mod.ts";
import { decodePicture, readDataset } from "../../storage/mod.ts";
import { defineReader, type Reading } from "./loader.ts";

const MOST_VALUES = 2 ** 24;

function refuse({ at, file }: Reading, hint?: string): (thrown: unknown) => never {
  return (thrown) => {
    throw refusal(at ?? { file }, describeFailure(thrown), hint);
  };
}

export const hdf5 = defineReader({
  options: z.object({ dataset: z.string().min(1).optional() }),
  read: (input, { dataset }) =>
    readDataset(input.file, dataset, MOST_VALUES).catch(refuse(input, 'The option "dataset" says what to read.')),
});

/** Rows of brightness from 0 to 1, the top one first. */
export const image = defineReader({
  async read(input): Promise<number[][]> {
    const { width, height, rgb } = await decodePicture(input.bytes(), MOST_VALUES)
      .catch((thrown) => refuse(input)(`cannot read ${input.file}: ${describeFailure(thrown)}`));
    // The weights of ITU-R BT.601, in thousandths so that grey stays exact.
    const brightness = (at: number): number => (299 * rgb[at] + 587 * rgb[at + 1] + 114 * rgb[at + 2]) / 255_000;
    return Array.from(
      { length: height },
      (_, y) => Array.from({ length: width }, (_, x) => brightness(3 * (y * width + x))),
    );
  },
});
