import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { defineDevice, z } from "../../src/mod.ts";
import { beamtwin, start } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { scratch } from "../support/scratch.ts";
import { type Client, serve } from "./served.ts";

const UNKNOWN = "Request does not match any known command\r\n";

const FILE = String.raw`
devices:
  clock: { type: counter }
  box:
    type: isolated-box
    value: 2
    listen:
      tcp: { protocol: isolated-box, port: 0, commands: [{ match: BIG, reply: ${"x".repeat(1000)} }] }
      http: { port: 0, routes: [{ get: /v, reply: "{value}" }, { get: /big, reply: ${"x".repeat(50_000)} }] }
      zmq: { port: 0, messages: [{ on: value, parts: ["{value}"] }] }
`;

/** The same noise in every run, with one character for each byte. */
const garbage = (size: number): string =>
  createHash("shake256", { outputLength: size }).update("garbage").digest().toString("latin1");

/** Sends until the other side stops taking it or hangs up. False if it took all of `most` bytes. */
async function isHeldUp(client: Client, text: string, most: number): Promise<boolean> {
  for (let sent = 0; sent < most; sent += text.length) {
    const taken = client.send(text).then(() => true, () => false);
    let timer;
    const stalled = new Promise<false>((resolve) => timer = setTimeout(() => resolve(false), 1000));
    const goesOn = await Promise.race([taken, stalled]);
    clearTimeout(timer);
    if (!goesOn) return true;
  }
  return false;
}

Deno.test("a busy port is an error that names the port and the device, for each transport", async () => {
  using taken = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = taken.addr;
  using folder = scratch({ "box.yaml": FILE });
  for (const name of ["tcp", "http", "zmq"]) {
    const args = ["run", folder.join("box.yaml"), "--set", `box.listen.${name}.port=${port}`];
    const { code, stderr } = await beamtwin(args, { cwd: folder.path });
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`^beamtwin: box cannot listen on port ${port} of 127.0.0.1: it is already in use`));
  }
});

Deno.test("a device's own code that fails for a client answers it, and the run goes on", async () => {
  const fail = (): never => assert.fail("no contact");
  const signals = { level: { schema: z.number(), read: fail, write: fail } };
  const file = `
devices:
  clock: { type: counter }
  probe:
    type: flaky
    listen:
      tcp: { port: 0, commands: [{ match: GET, reply: "{level}" }, { match: SET, set: { level: 1 } }] }
      http: { port: 0, routes: [{ get: /level, reply: "{level}" }] }`;
  await using served = await serve(file, [], [defineDevice({ type: "flaky", signals, update() {} })]);
  const client = await served.connect();
  await client.send("GET\nSET\n");
  await eventually(() => client.received.split("\n").length === 3);
  assert.match(client.received, /^(Request failed: probe.*no contact\r\n){2}$/);
  assert.deepEqual(await served.call("GET", "/level", undefined, 1), [500, "500: probe failed at 0 s: no contact"]);
  await served.pass(1);
  assert.equal(served.read("clock.value"), 2);
});

Deno.test("garbage on any port stops neither the simulation nor the other clients", async () => {
  await using served = await serve(FILE);
  const bystander = await served.connect();
  for (const index of [0, 1, 2]) {
    const client = await served.connect(index);
    await client.send(garbage(300_000)).then(() => client.connection.closeWrite()).catch(() => {});
    await eventually(() => client.closed);
  }
  await served.pass(2);
  assert.equal(served.read("clock.value"), 3);
  await bystander.ask("v?\n", "2.0\r\n");
  assert.deepEqual(await served.call("GET", "/v", undefined, 1), [200, "2"]);
});

Deno.test("an endless line is refused once, and the command after it works", async () => {
  await using served = await serve(FILE);
  for (const line of ["z".repeat(2 ** 22), `v=${"1".repeat(2 ** 22)}`]) {
    await (await served.connect()).ask(`${line}\nv?\n`, `${UNKNOWN}2.0\r\n`);
  }
});

Deno.test("a client that never reads is no longer read from, and the others are served", async () => {
  await using served = await serve(FILE);
  // Were all of it taken, the answers would fill many gigabytes.
  const requests = ["BIG\n", "GET /big HTTP/1.1\r\nHost: box\r\n\r\n"];
  for (const [index, request] of requests.entries()) {
    const deaf = await served.connect(index, { read: false });
    assert.ok(await isHeldUp(deaf, request.repeat(4000), 2 ** 26));
  }
  await (await served.connect()).ask("v?\n", "2.0\r\n");
  assert.deepEqual(await served.call("GET", "/v", undefined, 1), [200, "2"]);
});

Deno.test("a flood of commands leaves other clients their turns, and is done to its end", async () => {
  await using served = await serve(FILE);
  const [flood, other] = [await served.connect(), await served.connect()];
  const last = 20_000;
  const sending = flood.send(Array.from({ length: last }, (_, before) => `v=${before + 1}\n`).join(""));
  await eventually(() => Number(served.read("box.value")) > 2);
  await other.send("v?\n");
  await eventually(() => other.received.endsWith("\n"));
  assert.ok(Number(other.received) < last, other.received);
  await sending;
  await flood.ask("v?\n", `${last}.0\r\n`);
});

Deno.test("500 clients at once are all answered", async () => {
  // In a process of its own, since both ends in one would pass the usual limit of 1,024 open files.
  using folder = scratch({ "box.yaml": FILE });
  await using run = start(["run", "box.yaml"], { cwd: folder.path });
  const ready = await run.waitFor("ready");
  const port = Number(/box on 127\.0\.0\.1:(\d+)/.exec(ready)![1]);
  const clients = await Promise.all(Array.from({ length: 500 }, () => Deno.connect({ hostname: "127.0.0.1", port })));
  const answers = await Promise.all(clients.map(async (client) => {
    await client.write(new TextEncoder().encode("v=5\nv?\n"));
    await client.closeWrite();
    return await new Response(client.readable).text();
  }));
  assert.deepEqual(answers, Array(500).fill("5.0\r\n"));
  assert.equal((await run.stop()).code, 130);
});

Deno.test("a run that goes flat out still answers within a few of its slices", async () => {
  // Each update outlasts a slice of the clock, so the updates count the slices.
  const slow = defineDevice({
    type: "slow",
    state: () => ({ updates: 0 }),
    signals: { updates: { schema: z.int() } },
    update({ state, wakeIn }) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 11);
      state.updates++;
      wakeIn("1 s");
    },
  });
  const file =
    'devices: { a: { type: slow, listen: { tcp: { port: 0, commands: [{ match: N, reply: "{updates}" }] } } } }';
  await using served = await serve(file, [], [slow]);
  const client = await served.connect();
  served.simulation.clock.paused = false;
  for (let asked = 1; asked <= 4; asked++) {
    await client.send("N\n");
    await eventually(() => client.received.split("\n").length > asked);
  }
  const updates = client.received.trim().split("\r\n").map(Number);
  assert.ok(updates[3] - updates[0] < 90, `${updates}`);
});

Deno.test("a failure is answered with its bare reason where the error's template cannot be filled", async () => {
  await using served = await serve(`
devices:
  box:
    type: io-box
    listen: { tcp: { port: 0, error: "E{memory[code]}", commands: [{ match: X, reply: "{memory[x]}" }] } }`);
  await (await served.connect()).ask("X\n", 'memory has no "x"\r\n');
});

Deno.test("a stream on a signal that cannot be read warns once, and the run goes on", async () => {
  await using served = await serve(`
devices:
  lost: { type: replay, file: no_such_file.h5, starts_enabled: false }
  cam: { type: camera, inputs: { proxy: lost }, listen: { zmq: { port: 0, messages: [{ on: image, parts: [new] }] } } }`);
  await served.write("lost.enabled", true);
  await served.write("cam.trigger", true);
  await served.pass(1);
  assert.equal(served.read("cam.captured"), 1);
  assert.match(served.logged.join("\n"), /^cam: warning: a message on image could not be made: .*no_such_file.*$/);
});
