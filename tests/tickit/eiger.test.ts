import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import type { Frame } from "../../src/signals/mod.ts";
import { pixelsOf } from "../../src/storage/mod.ts";
import { decodeChunks } from "../adapters/decode_chunks.ts";
import { Pull } from "../adapters/pull.ts";
import { serve, type Served } from "../adapters/served.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";

const python = { python: "tickit" } as const;
const [LEGACY, CBOR] = [1, 2];
const [WIDTH, HEIGHT] = [150, 101];

const EIGER = `
- { type: tickit_devices.eiger.Eiger, name: eiger, inputs: {}, port: 0, stream_legacy_port: 0, stream_cbor_port: 0 }`;
const SMALL = [`eiger.width=${WIDTH}`, `eiger.height=${HEIGHT}`];

async function put(served: Served, path: string, value?: unknown): Promise<string> {
  const url = `/${path.replace("/", "/api/1.8.0/")}`;
  const [status, text] = await served.call("PUT", url, value === undefined ? undefined : { value });
  assert.equal(status, 200, text);
  return text;
}

/** Arms the detector and triggers it, as a client would. Gives the pixels that it showed after each frame. */
async function acquire(served: Served, frames: number): Promise<unknown[]> {
  await put(served, "detector/command/initialize");
  await put(served, "detector/config/trigger_mode", "ints");
  await put(served, "detector/config/nimages", frames);
  await put(served, "detector/command/arm");
  const triggered = put(served, "detector/command/trigger");
  await eventually(() => served.read("eiger.frames") === 1);
  const shown = [];
  while (shown.length < frames) {
    shown.push(pixelsOf(served.read("eiger.image") as Frame));
    await served.pass(0.12);
  }
  assert.equal(await triggered, '{"sequence id": 4}');
  return shown;
}

testWith(python, "the REST API answers as tickit's Eiger does, but for the dates", async () => {
  await using served = await serve(EIGER);
  Object.assign(served.simulation.clock, { paused: false, speed: 1 });
  const printed = await runPython("tickit", new URL("eiger_rest.py", import.meta.url), [`${served.port()}`]);
  const exchanges = printed.trim().split("\n").map((line) => JSON.parse(line));
  assert.ok(exchanges.length > 200);
  for (const [request, theirs, ours] of exchanges) {
    if (!/\/(time|data_collection_date)$/.test(request)) assert.deepEqual([request, ours], [request, theirs]);
  }
});

testWith(python, "Python decodes the legacy stream's bitshuffle-LZ4 frames to the camera's pixels", async () => {
  await using served = await serve(EIGER, SMALL);
  await using pull = await Pull.connect(served.port(LEGACY));
  const shown = await acquire(served, 3);
  const [[header, config], ...rest] = await pull.messages(5);
  assert.equal(`${header}`, '{"header_detail": "basic", "series": 1, "htype": "dheader-1.0"}');
  assert.match(`${config}`, /"detector_distance": 2\.0, .*"nimages": 3, /);
  assert.equal(`${rest.pop()}`, '{"series": 1, "htype": "dseries_end-1.0"}');
  for (const [frame, [first, second, data]] of rest.entries()) {
    const hash = createHash("md5").update(data).digest("hex");
    assert.deepEqual(JSON.parse(`${first}`), { frame, hash, series: 1, htype: "dimage-1.0" });
    const about = { encoding: "bs16-lz4<", shape: [WIDTH, HEIGHT], size: data.length, type: "uint16" };
    assert.deepEqual(JSON.parse(`${second}`), { ...about, htype: "dimage_d-1.0" });
  }
  const decoded = await decodeChunks(rest.map((parts) => ["bslz4", WIDTH * HEIGHT, parts[2]]));
  assert.deepEqual(decoded, shown);
  assert.notDeepEqual(decoded[0], decoded[1]);
  // 1000 counts a second for 0.1 s, within five standard deviations.
  assert.ok(Math.abs(decoded[0][50 * WIDTH + 75] - 100) < 50);
});

testWith(python, "Python decodes the CBOR stream's messages and frames", async () => {
  await using served = await serve(EIGER, SMALL);
  await using pull = await Pull.connect(served.port(CBOR));
  await put(served, "stream/config/format", "cbor");
  const shown = await acquire(served, 2);
  const messages = (await pull.messages(4)).map(([part]) => part.toString("hex"));
  assert.ok(messages.every((hex) => hex.startsWith("d9d9f7")));
  const script = `
import cbor2, json, sys
def plain(value):
    return [value.tag, value.value] if isinstance(value, cbor2.CBORTag) else value.hex() if isinstance(value, bytes) else str(value)
print(json.dumps([cbor2.loads(bytes.fromhex(text)) for text in sys.argv[1:]], default=plain))`;
  const [start, ...images] = JSON.parse(await runPython("tickit", script, messages));
  const { type, series_id, number_of_images, image_size_x, count_time } = start;
  assert.deepEqual([type, series_id, number_of_images, image_size_x, count_time], ["start", 1, 2, WIDTH, 0.1]);
  assert.equal(images.pop().type, "end");
  const chunks = [];
  for (const [index, { image_id, data }] of images.entries()) {
    const [grid, [shape, [uint16, [compressed, [algorithm, size, hex]]]]] = data.threshold_1;
    assert.deepEqual(
      [image_id, grid, shape, uint16, compressed, algorithm, size],
      [index, 40, [HEIGHT, WIDTH], 69, 56500, "bslz4", 2],
    );
    chunks.push(Buffer.from(hex, "hex"));
  }
  assert.deepEqual(await decodeChunks(chunks.map((chunk) => ["bslz4", WIDTH * HEIGHT, chunk])), shown);
});

testWith(python, "a drop_frames fault leaves gaps in the frame numbers, and is counted", async () => {
  await using served = await serve(EIGER, SMALL);
  await using pull = await Pull.connect(served.port(LEGACY));
  served.simulation.faults.inject({ kind: "drop_frames", target: "eiger", every: 2 });
  await acquire(served, 5);
  const frames = (await pull.messages(5)).slice(1, -1).map(([first]) => JSON.parse(`${first}`).frame);
  assert.deepEqual(frames, [0, 2, 4]);
  assert.match((await served.call("GET", "/stream/api/1.8.0/status/dropped"))[1], /"value": 2,/);
});

Deno.test("a bad or read-only setting is refused, and a trigger that is ignored is answered", async () => {
  await using served = await serve(EIGER);
  const bad = { nimages: -1, count_time: "long", trigger_mode: "soon", bit_depth_image: 8 };
  for (const [key, value] of Object.entries(bad)) {
    const [status, text] = await served.call("PUT", `/detector/api/1.8.0/config/${key}`, { value });
    assert.deepEqual([status, text.includes(key)], [400, true]);
  }
  assert.equal(await put(served, "detector/command/trigger"), '{"sequence id": 4}');
  assert.equal(served.read("eiger.frames"), 0);
});

Deno.test("an armed detector takes a frame for each pulse on its trigger input", async () => {
  await using served = await serve(`
devices:
  count: { type: counter }
  pulse: { type: divisible, by: 2, inputs: { input: count } }
  eiger: { type: eiger, inputs: { trigger: pulse } }`);
  await served.write("eiger.ntrigger", 3);
  await served.write("eiger.frame_time", 1.5);
  await served.write("eiger.command", "arm");
  await served.pass(3);
  assert.deepEqual([served.read("eiger.frames"), served.read("eiger.state")], [2, "acquire"]);
  await served.pass(60);
  assert.deepEqual([served.read("eiger.frames"), served.read("eiger.state")], [3, "idle"]);
});
