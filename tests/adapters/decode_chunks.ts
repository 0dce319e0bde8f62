import { Buffer } from "node:buffer";
import { runPython } from "../support/python.ts";
import { scratch } from "../support/scratch.ts";

export type Chunk = [compression: "bslz4" | "lz4" | "bare-lz4", pixels: number, bytes: Uint8Array];

/** The pixels of each chunk, by the reference implementations of bitshuffle and LZ4 in Python. */
export async function decodeChunks(chunks: Chunk[]): Promise<Uint16Array[]> {
  const listing = chunks.map((
    [compression, pixels, bytes],
  ) => [compression, pixels, Buffer.from(bytes).toString("base64")]);
  using folder = scratch({ "chunks.json": JSON.stringify(listing) });
  const printed = await runPython("nexus", new URL("decode_chunks.py", import.meta.url), [folder.join("chunks.json")]);
  return JSON.parse(printed).map((text: string) =>
    new Uint16Array(Uint8Array.from(Buffer.from(text, "base64")).buffer)
  );
}
