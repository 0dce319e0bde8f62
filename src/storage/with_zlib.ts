import process from "node:process";
import { hdf5 } from "./hdf5.ts";

const Z_DATA_ERROR = -3;

/** zlib's function of this name, on HDF5's memory. */
function uncompress(target: number, lengthAt: number, source: number, sourceLength: number): number {
  const heap = hdf5().Module.HEAPU8;
  const words = new DataView(heap.buffer);
  try {
    const packed = heap.subarray(source >>> 0, (source >>> 0) + sourceLength);
    const maxOutputLength = words.getUint32(lengthAt >>> 0, true);
    const plain = process.getBuiltinModule("node:zlib").inflateSync(packed, { maxOutputLength });
    heap.set(plain, target >>> 0);
    words.setUint32(lengthAt >>> 0, plain.length, true);
    return 0;
  } catch {
    return Z_DATA_ERROR;
  }
}

/**
 * Runs an HDF5 call that may load filters. The blosc ones import zlib's `uncompress`, which h5wasm neither exports nor
 * has a way to add, so it is slipped into their imports as they are instantiated.
 */
export function withZlib<Result>(call: () => Result): Result {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = class extends Instance {
    constructor(module: WebAssembly.Module, imports: WebAssembly.Imports = {}) {
      super(module, { ...imports, env: Object.create(imports.env, { uncompress: { value: uncompress } }) });
    }
  };
  try {
    return call();
  } finally {
    WebAssembly.Instance = Instance;
  }
}
