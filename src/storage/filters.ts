import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type H5, hdf5 } from "./hdf5.ts";

const BLOSC = 32001;
const SNAPPY = 3;

/** By registered id: the usual name, and for those that are not part of HDF5 the name of the plug-in. */
const FILTERS: ReadonlyMap<number, readonly [name: string, plugin?: string]> = new Map([
  [1, ["gzip"]],
  [2, ["shuffle"]],
  [3, ["fletcher32"]],
  [4, ["szip"]],
  [5, ["nbit"]],
  [6, ["scaleoffset"]],
  [307, ["bzip2", "bz2"]],
  [32000, ["LZF", "lzf"]],
  [BLOSC, ["blosc", "blosc"]],
  [32004, ["LZ4", "lz4"]],
  [32008, ["bitshuffle", "bshuf"]],
  [32015, ["zstd", "zstd"]],
  [32026, ["blosc2", "blosc2"]],
]);

/** HDF5 loads plug-ins only from a folder: the package's own, or one into which a bundle unpacks its copies. */
async function pluginFolder(): Promise<string> {
  const { base_url } = await import("npm:h5wasm-plugins@0.2.1");
  const installed = join(fileURLToPath(base_url), "plugins");
  if (existsSync(installed)) return installed;
  const { FILTER_BYTES } = await import("./filter_bytes.ts");
  const folder = Deno.makeTempDirSync({ prefix: "beamtwin-filters-" });
  addEventListener("unload", () => Deno.removeSync(folder, { recursive: true }));
  for (const [name, bytes] of Object.entries(FILTER_BYTES)) Deno.writeFileSync(join(folder, `libH5Z${name}.so`), bytes);
  return folder;
}

let installing: Promise<void> | undefined;

/** Makes HDF5 able to undo these filters. Throws for one that it cannot, naming `owner`. */
export async function requireFilters(
  filters: ReturnType<typeof H5.Module.get_dataset_filters>,
  owner: string,
): Promise<void> {
  for (const { id, name, cd_values } of filters) {
    if (!FILTERS.has(id)) {
      const known = Array.from(FILTERS.values(), ([name]) => name).join(", ");
      throw new Error(`${owner} needs the unknown filter ${id}${name && ` (${name})`}; the known ones: ${known}`);
    }
    if (id === BLOSC && cd_values[6] === SNAPPY) {
      throw new Error(`${owner} needs blosc's codec snappy; the known ones: blosclz, lz4, lz4hc, zlib, zstd`);
    }
    if (!FILTERS.get(id)![1]) continue;
    await (installing ??= pluginFolder().then((folder) => void hdf5().Module.insert_plugin_search_path(folder, 0)));
  }
}
