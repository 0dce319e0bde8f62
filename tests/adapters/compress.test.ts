import assert from "node:assert/strict";
import * as fc from "fast-check";
import { bitshuffleLz4, framedLz4, plainLz4 } from "../../src/adapters/zmq/eiger/compress.ts";
import { testWith } from "../support/needs.ts";
import { type Chunk, decodeChunks } from "./decode_chunks.ts";

/** Stretches of dark, of even light, of low counts and of noise, so that matches and literals take every length. */
const stretch = fc.record({
  length: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 9000 })),
  base: fc.oneof(fc.constant(0), fc.nat(65535)),
  spread: fc.constantFrom(1, 1, 4, 65536),
  seed: fc.integer({ min: 1, max: 2 ** 31 - 2 }),
}).map(({ length, base, spread, seed }) =>
  Array.from({ length }, () => base + (seed = seed * 48271 % (2 ** 31 - 1)) % spread)
);

testWith({ python: "nexus" }, "HDF5's filters decode any frame to the pixels that went in", async () => {
  const sampled = await fc.sample(fc.array(stretch, { minLength: 1, maxLength: 6 }), { seed: 1, numRuns: 100 });
  const edges = [1, 7, 8, 9, 4095, 4096, 4097, 4104, 70_000].map((length) => new Uint16Array(length).fill(3));
  const frames = [...edges, ...sampled.map((stretches) => Uint16Array.from(stretches.flat()))];
  const chunks: Chunk[] = [];
  const expected: Uint16Array[] = [];
  for (const frame of frames) {
    const made: Chunk[] = [["bslz4", frame.length, await bitshuffleLz4(frame)], [
      "lz4",
      frame.length,
      framedLz4(frame),
    ]];
    // The filter takes a block of the frame's own size for one that is not compressed.
    const bare = plainLz4(frame);
    if (bare.length !== frame.byteLength) made.push(["bare-lz4", frame.length, bare]);
    chunks.push(...made);
    expected.push(...made.map(() => frame));
  }
  assert.deepEqual(await decodeChunks(chunks), expected);
});

Deno.test("a dark frame shrinks a hundredfold", async () => {
  assert.ok((await bitshuffleLz4(new Uint16Array(1_000_000))).length < 20_000);
});
