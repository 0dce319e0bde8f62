import assert from "node:assert/strict";
import * as fc from "fast-check";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";
import { Pull } from "./pull.ts";
import { serve } from "./served.ts";

const python = { python: "tickit" } as const;

const counter = (extra = ""): string => `
devices:
  count: { type: counter, listen: { zmq: { port: 0, messages: [{ on: value, parts: ["{value}"] }], ${extra} } } }`;

testWith(python, "pyzmq gets what is put into tickit's HTTP box, through the ZeroMQ box", async () => {
  await using served = await serve(`
- { type: examples.adapters.http_adapter.ExampleHttpDevice, name: http, inputs: {}, port: 0 }
- type: examples.adapters.zeromq_push_adapter.ExampleZeroMqPusher
  name: zmq
  inputs: { updates: [http, updates] }
  port: 0`);
  await using pull = await Pull.connect(served.port(1));
  await served.call("PUT", "/memory/foo", { value: 1 });
  await served.call("PUT", "/memory/bar", { value: "two" });
  assert.deepEqual(await pull.texts(3), ['{"foo": 1}', '{"foo": 1}', '{"bar": "two"}']);
});

testWith(python, "with no client, the queue keeps the newest messages and warns once", async () => {
  await using served = await serve(counter("queue: 3"));
  await served.pass(999);
  await using pull = await Pull.connect(served.port());
  assert.deepEqual(await pull.texts(3), ["998", "999", "1000"]);
  assert.equal(served.logged.length, 1);
  assert.match(served.logged[0], /^count: warning: .* being dropped/);
});

testWith(python, "each message goes to one of the clients, in turn", async () => {
  await using served = await serve(counter());
  await using first = await Pull.connect(served.port());
  await using second = await Pull.connect(served.port());
  const all = async (): Promise<string[]> => [...await first.texts(0), ...await second.texts(0)];
  for (let count = 2; count <= 10; count++) {
    await served.pass(1);
    await eventually(async () => (await all()).length === count);
  }
  assert.deepEqual((await all()).map(Number).sort((a, b) => a - b), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  assert.ok((await second.texts(0)).length >= 4);
});

testWith(python, "parts of any size reach pyzmq whole and in order", async () => {
  await using served = await serve(`
devices:
  box:
    type: io-box
    listen: { zmq: { port: 0, messages: [{ on: writes, parts: ["{memory[v]}", head, "{memory[v]}"] }] } }`);
  await using pull = await Pull.connect(served.port());
  // With its two quotes, a part lies on either side of the short frame's limit, and of that for copying.
  const sizes = [0, 253, 254, 16381, 16382, ...await fc.sample(fc.nat(70_000), { seed: 1, numRuns: 20 })];
  for (const size of sizes) await served.write("box.store", ["v", "x".repeat(size)]);
  const quoted = sizes.map((size) => `"${"x".repeat(size)}"`);
  assert.deepEqual(await pull.texts(sizes.length), quoted.map((part) => `${part}|"head"|${part}`));
});

testWith(python, "a camera's frame goes as its pixels", async () => {
  await using served = await serve(`
devices:
  cam:
    type: camera
    width: 3
    height: 2
    model: constant
    params: { amplitude: 258 }
    exposure: 1 s
    noise: none
    listen: { zmq: { port: 0, messages: [{ on: captured, parts: ["{image[shape]}", "{image}"] }] } }`);
  await using pull = await Pull.connect(served.port());
  await served.write("cam.trigger", true);
  await served.pass(2);
  const [shape, pixels] = (await pull.messages(1)).at(-1)!;
  assert.deepEqual([`${shape}`, pixels.toString("hex")], ["[2, 3]", "0201".repeat(6)]);
});

testWith(python, "a socket of another kind is turned away, and takes no message", async () => {
  await using served = await serve(counter());
  const script = `
import sys, zmq
socket = zmq.Context().socket(zmq.SUB)
socket.subscribe("")
monitor = socket.get_monitor_socket(zmq.EVENT_DISCONNECTED)
socket.connect("tcp://127.0.0.1:" + sys.argv[1])
monitor.recv_multipart()`;
  await runPython("tickit", script, [`${served.port()}`]);
  await using pull = await Pull.connect(served.port());
  assert.deepEqual(await pull.texts(1), ["1"]);
});

/** A system that pushes one frame of 32 MiB, which no socket's buffers can hold. */
const LARGE_FRAME = `
devices:
  cam:
    type: camera
    width: 4096
    height: 4096
    noise: none
    listen: { zmq: { port: 0, messages: [{ on: image, parts: ["{image}"] }] } }`;

testWith(
  python,
  "a message that a client leaves in the middle of goes whole to the next, among heartbeats",
  async () => {
    await using served = await serve(LARGE_FRAME);
    const leaver = await served.connect(0, { read: false });
    // The greeting and the READY of https://rfc.zeromq.org/spec/23/.
    await leaver.send("\xff\0\0\0\0\0\0\0\x01\x7f\x03\0NULL".padEnd(64, "\0"));
    await leaver.send("\x04\x1a\x05READY\x0bSocket-Type\0\0\0\x04PULL");
    await served.write("cam.exposure", 1);
    for (let heard = 0; heard < 1000;) heard += (await leaver.connection.read(new Uint8Array(1000)))!;
    leaver.close();
    const script = `
import sys, zmq
socket = zmq.Context().socket(zmq.PULL)
socket.heartbeat_ivl, socket.heartbeat_timeout = 5, 60000
socket.connect("tcp://127.0.0.1:" + sys.argv[1])
print(len(socket.recv()))`;
    assert.equal(await runPython("tickit", script, [`${served.port()}`]), `${2 * 4096 * 4096}\n`);
  },
);
