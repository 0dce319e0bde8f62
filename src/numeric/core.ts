/** The WASM module, instantiated on import. V8 compiles each function when it is first called, so this is quick. */

import * as bindings from "../../wasm/pkg/core.js";
import base64 from "../../wasm/pkg/core_base64.ts";

export * as core from "../../wasm/pkg/core.js";
export type Core = typeof bindings;

export const coreModule: WebAssembly.Module = new WebAssembly.Module(Uint8Array.fromBase64(base64));
export const memory: WebAssembly.Memory = bindings.initSync({ module: coreModule }).memory;

export const EXCHANGE_LENGTH: number = bindings.exchange_length();
let view: Float64Array = new Float64Array(0);

/** The doubles that array calls read and write. Ask again after any call: growing the memory empties its views. */
export function exchange(): Float64Array {
  if (view.length === 0) view = new Float64Array(memory.buffer, bindings.exchange_address(), EXCHANGE_LENGTH);
  return view;
}
