// Only the bundle loads this file, and there the imports are already inlined, so no unstable flag is needed.
import blosc from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zblosc.so" with { type: "bytes" };
import blosc2 from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zblosc2.so" with { type: "bytes" };
import bshuf from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zbshuf.so" with { type: "bytes" };
import bz2 from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zbz2.so" with { type: "bytes" };
import lz4 from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zlz4.so" with { type: "bytes" };
import lzf from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zlzf.so" with { type: "bytes" };
import zstd from "npm:h5wasm-plugins@0.2.1/plugins/libH5Zzstd.so" with { type: "bytes" };

export const FILTER_BYTES: Readonly<Record<string, Uint8Array>> = { blosc, blosc2, bshuf, bz2, lz4, lzf, zstd };
