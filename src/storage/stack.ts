import { allocatePixels, type DataType, type Pixels, sizeOfShape } from "../numeric/mod.ts";
import type { Frame } from "../signals/mod.ts";
import { listNames, RunError } from "../spec/mod.ts";
import { requireFilters } from "./filters.ts";
import { causeOf, type H5, hdf5, loadHdf5 } from "./hdf5.ts";
import { linkedFile, locate, type Location, openToRead } from "./locate.ts";
import { withZlib } from "./with_zlib.ts";

/** Frames along the first dimension of one dataset, or of several in turn. */
export interface Stack {
  shape: number[];
  dtype: DataType;
  stack: { file: string; dataset: string; count: number }[];
}

/** As many as a camera may have. */
const MOST_PIXELS = 2 ** 26;

const [INTEGER, FLOAT, ENUM] = [0, 1, 8];

/** The file's own type where frames have it, else the next that holds its values. */
function dataTypeOf({ type, size, signed }: H5.Metadata): DataType | undefined {
  if (type === FLOAT) return ({ 2: "float32", 4: "float32", 8: "float64" } as const)[size];
  if (type !== INTEGER && type !== ENUM || ![1, 2, 4, 8].includes(size)) return undefined;
  return size === 8 ? "float64" : `${signed ? "" : "u"}int${8 * size}` as DataType;
}

/** HDF5 reads a virtual dataset's missing source as fill values, without a word, so each is looked for here. */
export async function checkReadable({ file, path }: Location, chain: readonly string[] = []): Promise<H5.Metadata> {
  const { Module } = hdf5();
  const name = `${path} in ${file}`;
  if (chain.includes(name)) throw new Error(`${name} is its own source`);
  const id = openToRead(file);
  if (Module.get_type(id, path) !== Module.H5G_DATASET) throw new Error(`${name} is not a dataset`);
  const metadata = Module.get_dataset_metadata(id, path);
  await requireFilters(withZlib(() => Module.get_dataset_filters(id, path)), name);
  const seen = new Set<string>();
  for (const { file_name, dset_name } of metadata.virtual_sources ?? []) {
    // In a numbered series, %b counts from 0 and the dataset ends before the first that is missing.
    const [source, dataset] = [file_name, dset_name].map((text) =>
      text.replace(/%[b%]/g, (c) => c === "%b" ? "0" : "%")
    );
    if (seen.has(`${source}\0${dataset}`)) continue;
    seen.add(`${source}\0${dataset}`);
    try {
      const found = locate({ file: source === "." ? file : linkedFile(source, file), path: dataset });
      await checkReadable(found, [...chain, name]);
    } catch (cause) {
      throw new Error(`a source of the virtual dataset ${name} is unusable: ${causeOf(cause)}`, { cause });
    }
  }
  return metadata;
}

/** A group stands for its `data`, or for the series `data_000001`, … that Eiger detectors write. */
function datasetsAt(found: Location): Location[] {
  const { Module } = hdf5();
  const id = openToRead(found.file);
  if (Module.get_type(id, found.path) !== Module.H5G_GROUP) return [found];
  const members = Module.get_names(id, found.path, false);
  const names = members.includes("data") ? ["data"] : members.filter((name) => /^data_\d+$/.test(name));
  if (names.length === 0) {
    throw new Error(`${found.path} in ${found.file} is a group, not a dataset; it holds ${listNames(members)}`);
  }
  return names.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    .map((name) => locate({ file: found.file, path: `${found.path}/${name}` }));
}

/** Finds a stack and all that it depends on, and reads no frame. Throws an error that names what is missing. */
export async function openStack(file: string, path: string): Promise<Stack> {
  await loadHdf5();
  let whole: Stack | undefined;
  for (const part of datasetsAt(locate({ file, path }))) {
    const name = `${part.path} in ${part.file}`;
    const metadata = await checkReadable(part);
    const [count, ...shape] = metadata.shape ?? [];
    const dtype = dataTypeOf(metadata);
    const pixels = sizeOfShape(shape);
    if (!dtype) throw new Error(`${name} does not hold plain numbers`);
    if (shape.length === 0 || pixels === 0) {
      throw new Error(`${name} has the shape [${metadata.shape ?? ""}], so no frames`);
    }
    if (pixels > MOST_PIXELS) throw new Error(`${name} has frames above the limit of ${MOST_PIXELS} pixels`);
    whole ??= { shape, dtype, stack: [] };
    if (dtype !== whole.dtype || shape.join() !== whole.shape.join()) {
      throw new Error(`${name} has frames of ${shape.join(" × ")} ${dtype}, unlike those before it`);
    }
    if (count > 0) whole.stack.push({ file: part.file, dataset: part.path, count });
  }
  if (whole!.stack.length === 0) throw new Error(`${path} in ${file} has no frames`);
  return whole!;
}

/** Reads one frame of a stack that `openStack` has found. */
export function readFrame(
  { shape, dtype, stored: { file, dataset, index } }: Extract<Frame, { stored: unknown }>,
  spare?: Pixels,
): Pixels {
  const { Module } = hdf5();
  const length = sizeOfShape(shape);
  const pixels = spare ?? allocatePixels(dtype, length);
  let address = 0;
  try {
    const id = openToRead(file);
    const metadata = Module.get_dataset_metadata(id, dataset);
    const { type, size, signed } = metadata;
    if (dataTypeOf(metadata) !== dtype || metadata.shape?.slice(1).join() !== shape.join()) {
      throw new Error("the dataset has changed");
    }
    address = Module._malloc(length * size);
    if (address === 0) throw new Error("it does not fit in memory");
    const [count, offset] = [[1, ...shape], [index, ...shape.map(() => 0)]].map((list) => list.map(BigInt));
    // The values arrive in this machine's byte order.
    withZlib(() => Module.get_dataset_data(id, dataset, count, offset, count.map(() => 1n), BigInt(address)));
    const bytes = Module.HEAPU8.subarray(address, address + length * size);
    if (type === FLOAT && size === 2) pixels.set(new Float16Array(bytes.buffer, address, length));
    else if (type !== FLOAT && size === 8) {
      const wide = signed
        ? new BigInt64Array(bytes.buffer, address, length)
        : new BigUint64Array(bytes.buffer, address, length);
      wide.forEach((value, at) => pixels[at] = Number(value));
    } else new Uint8Array(pixels.buffer, pixels.byteOffset, pixels.byteLength).set(bytes);
    return pixels;
  } catch (cause) {
    throw new RunError(`cannot read frame ${index} of ${dataset} in ${file}: ${causeOf(cause)}`, { cause });
  } finally {
    Module._free(address);
  }
}
