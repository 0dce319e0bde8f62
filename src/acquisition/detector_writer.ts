import { dirname } from "node:path";
import type { DataType, Pixels } from "../numeric/mod.ts";
import { describeFailure, InputError } from "../spec/mod.ts";
import { createIfFree, GrowingDataset, Hdf5File, type PathProvider } from "../storage/mod.ts";

const DATASET = "/entry/data/data";
const FORMAT_VERSION = 1;
/** A provider that gives the same path this often has no other to give. */
const MOST_TRIES = 100_000;

/** The half of a standard detector that stores what the other half takes. */
export interface DetectorWriter {
  /** `shape` is that of one exposure. Tells where the data will be, for the documents. */
  open(layout: { device: string; dtype: DataType; shape: readonly number[] }): { file: string; dataset: string };
  /** An array is lent for the call alone. */
  write(exposure: number | Pixels): void;
  /** What was written must now be readable by others. */
  flush(): void;
  close(): void;
}

/** Takes the provider's first path that is free, by creating the file. */
function claim(provider: PathProvider, device: string): string {
  for (let tries = 0, last = "";; tries++) {
    const path = `${provider(device)}.h5`;
    try {
      Deno.mkdirSync(dirname(path), { recursive: true });
      if (createIfFree(path)) return path;
    } catch (thrown) {
      throw new InputError(`cannot write ${path}: ${describeFailure(thrown)}`);
    }
    if (path === last || tries === MOST_TRIES) throw new InputError(`${path} exists, and is never overwritten`);
    last = path;
  }
}

/** Writes exposures along the first dimension of `/entry/data/data`, in SWMR mode, as areaDetector does. */
export class Hdf5Writer implements DetectorWriter {
  readonly #provider: PathProvider;
  #open?: { file: Hdf5File; dataset: GrowingDataset };

  constructor(provider: PathProvider) {
    this.#provider = provider;
  }

  open({ device, dtype, shape }: Parameters<DetectorWriter["open"]>[0]): ReturnType<DetectorWriter["open"]> {
    const file = new Hdf5File(claim(this.#provider, device));
    file.annotate("/", { default: "entry", creator: "beamtwin", beamtwin_format_version: FORMAT_VERSION });
    file.group("/entry", { NX_class: "NXentry", default: "data" });
    file.group("/entry/data", { NX_class: "NXdata", signal: "data" });
    this.#open = {
      file,
      dataset: new GrowingDataset(file, DATASET, { dtype, shape, rows: shape.length > 0 ? 1 : Infinity }),
    };
    file.share();
    return { file: file.path, dataset: DATASET };
  }

  write(exposure: number | Pixels): void {
    const { file, dataset } = this.#open!;
    file.claim(dataset.rowBytes);
    dataset.push(exposure);
  }

  flush(): void {
    this.#open?.dataset.flush();
    this.#open?.file.flush();
  }

  close(): void {
    try {
      this.#open?.dataset.flush();
    } finally {
      this.#open?.file.close();
      this.#open = undefined;
    }
  }
}
