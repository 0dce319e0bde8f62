import assert from "node:assert/strict";
import { setTimeout as delay } from "node:timers/promises";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { eventually } from "../support/eventually.ts";
import { testWith } from "../support/needs.ts";
import { Pull } from "./pull.ts";
import { serve, type Served } from "./served.ts";

const [TCP, HTTP, ZMQ] = [0, 1, 2];
/** Wall milliseconds in which something that must not come would have come. */
const QUIET = 100;

const file = (fault: string): string => `
devices:
  box:
    type: isolated-box
    value: 2
    listen:
      tcp: { protocol: isolated-box, port: 0 }
      http: { port: 0, routes: [{ put: /v, set: { value: "{body}" }, reply: "{value}" }] }
      zmq: { port: 0, messages: [{ on: value, parts: ["{value}"] }] }
faults: [{ target: box, at: 1 s, for: 10 s, ${fault} }]`;

const put = (value: number): string => `PUT /v HTTP/1.1\r\nHost: box\r\nContent-Length: 1\r\n\r\n${value}`;

function isOpen(served: Served, index: number): Promise<boolean> {
  return Deno.connect({ hostname: "127.0.0.1", port: served.port(index) })
    .then((connection) => (connection.close(), true), () => false);
}

Deno.test("a late listener acts at once, and answers after the delay, over TCP and HTTP", async () => {
  await using served = await serve(file("kind: late, delay: 3 s"));
  const [tcp, http] = [await served.connect(TCP), await served.connect(HTTP)];
  await served.pass(1);
  await tcp.send("v=5\nv?\n");
  await eventually(() => served.read("box.value") === 5);
  await delay(QUIET);
  await http.send(put(6));
  await eventually(() => served.read("box.value") === 6);
  await delay(QUIET);
  await served.pass(2.9);
  await delay(QUIET);
  assert.equal(tcp.received + http.received, "");
  await served.pass(0.1);
  await tcp.expect("5.0\r\n");
  await eventually(() => http.received.endsWith("\r\n\r\n6"));
});

Deno.test("what a late listener still holds goes out when the fault ends", async () => {
  await using served = await serve(file("kind: late, delay: 1 h"));
  const tcp = await served.connect(TCP);
  await served.pass(1);
  await tcp.send("v?\nv=5\n");
  await eventually(() => served.read("box.value") === 5);
  await served.pass(10);
  await tcp.ask("v?\n", "2.0\r\n5.0\r\n");
});

Deno.test("a silent listener keeps its TCP and HTTP clients, ignores them, and serves them afterwards", async () => {
  await using served = await serve(file("kind: silent"));
  const tcp = await served.connect(TCP);
  await served.pass(1);
  const http = await served.connect(HTTP);
  await tcp.send("v=5\nv?\n");
  await http.send(put(6));
  await delay(3 * QUIET);
  await served.pass(10);
  await tcp.ask("v?\n", "2.0\r\n");
  assert.deepEqual([http.received, http.closed], ["", false]);
  assert.deepEqual(await served.call("PUT", "/v", 7, HTTP), [200, "7"]);
});

Deno.test("a disconnect closes every client and port, and the same ports come back", async () => {
  await using served = await serve(file("kind: disconnect"));
  const clients = [await served.connect(TCP), await served.connect(HTTP), await served.connect(ZMQ)];
  await served.pass(1);
  await eventually(() => clients.every(({ closed }) => closed));
  for (const index of [TCP, HTTP, ZMQ]) await eventually(async () => !await isOpen(served, index));
  await served.pass(10);
  for (const index of [TCP, HTTP, ZMQ]) await eventually(() => isOpen(served, index));
  assert.deepEqual(await served.call("PUT", "/v", 7, HTTP), [200, "7"]);
  await (await served.connect(TCP)).ask("v?\n", "7.0\r\n");
});

Deno.test("a port that was taken during a disconnect is had again once it is free", async () => {
  await using served = await serve(file("kind: disconnect"));
  await served.pass(1);
  {
    using _squatter = Deno.listen({ hostname: "127.0.0.1", port: served.port(TCP) });
    await served.pass(10);
    await eventually(() => served.logged.some((line) => /^box: warning: cannot listen on .* again/.test(line)));
  }
  await eventually(() => isOpen(served, TCP));
});

testWith({ python: "tickit" }, "pyzmq gets a late stream's messages after the delay", async () => {
  await using served = await serve(file("kind: late, delay: 3 s"));
  await using pull = await Pull.connect(served.port(ZMQ));
  await served.pass(1);
  for (const value of [3, 4]) {
    await served.write("box.value", value);
    await served.pass(2);
  }
  await pull.texts(1);
  await delay(QUIET);
  assert.deepEqual(await pull.texts(1), ["3"]);
  await served.pass(1);
  assert.deepEqual(await pull.texts(2), ["3", "4"]);
});

testWith({ python: "tickit" }, "a silent stream loses its messages, and keeps those from before", async () => {
  await using served = await serve(file("kind: silent"));
  await served.write("box.value", 3);
  await served.pass(1);
  await using pull = await Pull.connect(served.port(ZMQ));
  await served.write("box.value", 4);
  await delay(QUIET);
  assert.deepEqual(await pull.texts(0), []);
  await served.pass(10);
  assert.deepEqual(await pull.texts(1), ["3"]);
  await served.write("box.value", 5);
  assert.deepEqual(await pull.texts(2), ["3", "5"]);
});

testWith({ python: "tickit" }, "pyzmq finds a disconnected stream again, and gets what was queued", async () => {
  await using served = await serve(file("kind: disconnect"));
  await using pull = await Pull.connect(served.port(ZMQ));
  await served.pass(1);
  assert.equal(served.simulation.listeners[ZMQ].clients, 0);
  await served.write("box.value", 3);
  await served.pass(10);
  assert.deepEqual(await pull.texts(1), ["3"]);
});

Deno.test("with listen=false, the faults of listeners are left out like the listeners", async () => {
  const { spec } = await prepareSpec([{ name: "box.yaml", text: file("kind: silent") }], {
    settings: ["listen=false"],
  });
  assert.deepEqual([spec.faults, spec.components.get("box")!.listeners], [[], undefined]);
});
