import { sameValue } from "../../../kernel/mod.ts";
import { allocatePixels, type Pixels, sizeOfShape } from "../../../numeric/mod.ts";
import type { Frame } from "../../../signals/mod.ts";
import { GrowingDataset, Hdf5File, pixelsOf } from "../../../storage/mod.ts";
import type { Attribute } from "./attributes.ts";
import type { NdArray } from "./port.ts";

const FORMAT_VERSION = 1;
const DATASET = "/entry/instrument/detector/data";
const ATTRIBUTES = "/entry/instrument/NDAttributes";

const GROUPS = {
  "/entry": "NXentry",
  "/entry/instrument": "NXinstrument",
  "/entry/instrument/detector": "NXdetector",
  [ATTRIBUTES]: "NXcollection",
  "/entry/data": "NXdata",
};

export interface Layout {
  /** A frame like those to come. */
  readonly like: Frame;
  readonly attributes: readonly Attribute[];
  readonly framesInChunk: number;
  readonly compress: boolean;
}

/** An HDF5 file of frames in ADCore's default layout, which SWMR readers can follow. */
export class FrameFile {
  readonly #file: Hdf5File;
  readonly #like: Frame;
  readonly #spare: Pixels;
  readonly #frames: GrowingDataset;
  readonly #attributes: readonly (readonly [Attribute, GrowingDataset])[];

  /** Takes over a path that has been claimed. */
  constructor(path: string, { like, attributes, framesInChunk, compress }: Layout) {
    const { dtype, shape } = this.#like = like;
    const file = this.#file = new Hdf5File(path);
    file.annotate("/", { creator: "beamtwin", beamtwin_format_version: FORMAT_VERSION });
    for (const [group, NX_class] of Object.entries(GROUPS)) file.group(group, { NX_class });
    this.#spare = allocatePixels(dtype, sizeOfShape(shape));
    this.#frames = new GrowingDataset(file, DATASET, {
      dtype,
      shape,
      rows: framesInChunk,
      compress,
      attributes: { NX_class: "SDS", signal: 1 },
    });
    file.link(DATASET, "/entry/data/data");
    this.#attributes = attributes.map((
      one,
    ) => [one, new GrowingDataset(file, `${ATTRIBUTES}/${one.name}`, { dtype: one.dtype, shape: [], rows: Infinity })]);
    file.share();
  }

  write(array: NdArray): void {
    const { frame } = array;
    if (frame.dtype !== this.#like.dtype || !sameValue(frame.shape, this.#like.shape)) {
      throw new Error("the frame's size or type is not that of the frames in the file");
    }
    this.#file.claim(this.#frames.rowBytes + 8 * this.#attributes.length);
    this.#frames.push(pixelsOf(frame, this.#spare));
    for (const [{ read }, dataset] of this.#attributes) dataset.push(read(array));
  }

  flush(): void {
    this.#frames.flush();
    for (const [, dataset] of this.#attributes) dataset.flush();
    this.#file.flush();
  }

  close(): void {
    try {
      this.flush();
    } finally {
      this.#file.close();
    }
  }
}
