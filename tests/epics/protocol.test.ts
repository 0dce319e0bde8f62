import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { readSettings } from "../../src/adapters/epics/ca/settings.ts";
import { defineDevice, z } from "../../src/mod.ts";
import { eventually } from "../support/eventually.ts";
import { CHAR, CTRL_DOUBLE, DOUBLE, doubles, message, repliesIn, textIn, TIME_DOUBLE } from "./raw_client.ts";
import { serve, udpPort } from "./served.ts";

const SYSTEM = `
devices:
  a: { type: source, value: 1.5, units: V, alarms: { value: { high: 5, hihi: 9 } } }
  word: { type: source, value: short }
  x: { type: motor, limits: [-5, 5] }
  diode: { type: monitor, model: gaussian, noise: none }
  ratio: { type: formula, expression: 1 / a, inputs: { a: a } }
`;
const BIG = 'record(waveform, "big") { field(FTVL, "DOUBLE") field(NELM, "100000") }\nrecord(ao, "n")';
const prefix = "T:";

Deno.test("a search over UDP is answered for the names that are served, and for no others", async () => {
  await using served = await serve(SYSTEM, { prefix });
  await using asker = await udpPort();
  asker.send(Buffer.from("nonsense that is no message at all"), served.port);
  asker.send(message(6, 10, 13, 1, 1, "T:nothing"), served.port);
  asker.send(
    Buffer.concat([message(0, 1, 13, 77), message(6, 5, 13, 2, 2, "T:x.NONE"), message(6, 5, 13, 3, 3, "T:x.RBV")]),
    served.port,
  );
  await eventually(() => asker.heard.length > 0);
  const replies = repliesIn(Buffer.from(asker.heard[0]))[0].map((
    { payload, ...header },
  ) => [...Object.values(header), payload.toString("hex")]);
  assert.deepEqual(replies, [[0, 1, 13, 77, 0, ""], [6, served.port, 0, 0xffffffff, 3, "000d000000000000"]]);
});

Deno.test("beacons count up from 0, and tell the port", async () => {
  await using served = await serve(SYSTEM, { prefix });
  await eventually(() => served.repeater.heard.length >= 3);
  assert.deepEqual(
    served.repeater.heard.slice(0, 3).map((bytes) => Buffer.from(bytes)),
    [0, 1, 2].map((count) => message(13, 13, served.port, count)),
  );
});

Deno.test("nothing leaves loopback unless a variable names an address", () => {
  const settings = readSettings({ EPICS_CA_ADDR_LIST: "192.0.2.255", EPICS_CA_SERVER_PORT: "6064" });
  assert.deepEqual([settings.port, settings.interfaces, settings.beacons], [6064, ["127.0.0.1"], [{
    host: "127.0.0.1",
    port: 5065,
  }]]);
  const named = readSettings({
    EPICS_CA_SERVER_PORT: "1",
    EPICS_CAS_SERVER_PORT: "2",
    EPICS_CAS_BEACON_ADDR_LIST: "127.0.0.2:9",
    EPICS_CAS_AUTO_BEACON_ADDR_LIST: "no",
  });
  assert.deepEqual([named.port, named.beacons], [2, [{ host: "127.0.0.2", port: 9 }]]);
  assert.throws(
    () => readSettings({ EPICS_CAS_SERVER_PORT: "ca" }),
    /EPICS_CAS_SERVER_PORT is "ca", but must be a port/,
  );
  assert.throws(() => readSettings({ EPICS_CAS_INTF_ADDR_LIST: "eth0" }), /IPv4 addresses/);
});

Deno.test("where another server holds the port, it says what clients need, and leaves that server its searches", async () => {
  await using first = await serve(SYSTEM, { prefix });
  await using second = await serve(SYSTEM, { prefix: "U:", environment: { EPICS_CAS_SERVER_PORT: `${first.port}` } });
  assert.match(
    second.logged[1],
    new RegExp(`holds port ${first.port}.* EPICS_CA_ADDR_LIST=127.0.0.1:${second.port} `),
  );
  await using asker = await udpPort();
  asker.send(message(6, 5, 13, 1, 1, "T:x"), first.port);
  asker.send(message(6, 5, 13, 1, 1, "U:x"), second.port);
  await eventually(() => asker.heard.length === 2);
});

Deno.test("each kind of signal is a record of the type that suits it", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const client = await served.client();
  const types = [];
  for (
    const name of [
      "a:value",
      "word:value",
      "x:moving",
      "x:stop",
      "x:limits",
      "diode:noise",
      "diode:captured",
      "ratio:value",
    ]
  ) {
    types.push(`${await client.text(`T:${name}.RTYP`)} ${(await client.channel(`T:${name}`)).rights}`);
  }
  assert.deepEqual(types, ["ao 3", "stringout 3", "bi 1", "bo 3", "waveform 3", "mbbo 3", "longin 1", "ai 1"]);

  const long = "ü".repeat(300);
  await client.put({
    "T:a:value": 4,
    "T:x:limits": [-1, 2],
    "T:diode:noise": "poisson",
    "T:diode:params": '{"center": 2}',
    "T:word:value.VAL$": long,
  });
  assert.deepEqual(await client.all("T:ratio:value", "T:x.HLM", "T:diode:noise"), [0.25, 2, 1]);
  assert.equal(JSON.parse(await client.text("T:diode:params")).center, 2);
  assert.deepEqual([await client.text("T:word:value.VAL$"), await client.text("T:word:value")], [long, "ü".repeat(19)]);
  const { payload } = await client.read("T:a:value", CTRL_DOUBLE);
  assert.deepEqual([textIn(payload, 8, 8), payload.readDoubleBE(32), payload.readDoubleBE(40)], ["V", 9, 5]);
});

Deno.test("a put completes when its write has taken effect, is clamped to limits, and is logged if it is refused", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const client = await served.client();
  const [triggered, moved] = [await client.begin("T:diode:trigger.PROC", 1), await client.begin("T:x:setpoint", 99)];
  await served.advance(0.1);
  await client.sync();
  assert.deepEqual([triggered(), moved()], [1, undefined]);
  await served.advance(5);
  assert.deepEqual([await client.until(moved), await client.get("T:x:position")], [1, 5]);

  assert.deepEqual([(await client.begin("T:x:velocity", -1))(), (await client.begin("T:x:position", 1))()], [160, 376]);
  assert.match(
    served.logged.join("\n"),
    /put to T:x:velocity was refused: .*above 0.*\n.*T:x:position was refused: it is read-only/,
  );
});

Deno.test("time stamps are those of the virtual clock, at the last change", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const client = await served.client();
  const stamp = async (): Promise<number> => {
    const { payload } = await client.read("T:a:value", TIME_DOUBLE);
    return payload.readUInt32BE(4) + payload.readUInt32BE(8) / 1e9;
  };
  const first = await stamp();
  assert.ok(Math.abs(first + Date.UTC(1990, 0) / 1000 - Date.now() / 1000) < 600);
  await served.advance(3600.25);
  served.simulation.signals.get("a").write(2);
  await served.advance(100);
  assert.equal((await stamp() - first).toFixed(4), "3600.2500");
});

Deno.test("a monitor hears what its mask asks for, and nothing of a value that is put again", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const heard = [];
  const clients = [await served.client(), await served.client(), await served.client()];
  for (const [index, mask] of [1, 4, 8].entries()) await clients[index].monitor("T:a:value", mask);
  const writer = await served.client();
  for (const value of [2, 2, 6, 7]) await writer.put({ "T:a:value": value });
  await writer.put({ "T:a:value.EGU": "mV" });
  for (const client of clients) heard.push((await client.events()).map((event) => Number(event.split("=")[1])));
  assert.deepEqual(heard, [[1.5, 2, 6, 7], [1.5, 6], [1.5, 7]]);
  assert.deepEqual(await writer.alarm("T:a:value"), [4, 1]);
});

Deno.test("while events are off only the latest value waits, but a pulse of DMOV stays whole", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const [client, writer] = [await served.client(), await served.client()];
  for (const name of ["T:a:value", "T:x.DMOV"]) await client.monitor(name);
  await client.send(message(8));
  await client.events();
  for (const value of [2, 3, 4]) await writer.put({ "T:a:value": value, "T:x": 0 });
  assert.deepEqual(await client.events(), []);
  await client.send(message(9));
  assert.deepEqual(await client.events(), ["T:a:value=4", "T:x.DMOV=0", "T:x.DMOV=1"]);
});

Deno.test("a large array goes both ways under the extended header", async () => {
  await using served = await serve(BIG);
  const client = await served.client();
  const values = Array.from({ length: 70_000 }, (_, index) => index / 2);
  assert.deepEqual([(await client.channel("big")).count, await client.list("big")], [100_000, []]);
  await client.put({ big: values });
  assert.deepEqual([await client.list("big"), await client.get("big.NORD")], [values, 70_000]);
});

Deno.test("a client that stops reading holds up nobody, and gets the latest value later", async () => {
  await using served = await serve(BIG);
  const [slow, writer] = [await served.client(), await served.client()];
  const stall = Promise.withResolvers<void>();
  await slow.until(await slow.request(1, "big", DOUBLE, 100_000, new Uint8Array(16).fill(1, 13, 14)));
  slow.stalled = stall.promise;
  for (let round = 1; round <= 100; round++) await writer.put({ big: [round, 0] });
  stall.resolve();
  await slow.until(() => slow.replies.some(({ command, payload }) => command === 1 && payload.readDoubleBE() === 100));
  assert.ok(slow.replies.length < 50, `${slow.replies.length} of 100 events were kept for it`);
});

Deno.test("a client that asks without reading is made to wait, and then gets every answer", async () => {
  await using served = await serve(BIG);
  const [greedy, other] = [await served.client(), await served.client()];
  const [{ sid }, last] = [await greedy.channel("big"), await greedy.channel("n")];
  const stall = Promise.withResolvers<void>();
  greedy.stalled = stall.promise;
  await greedy.send(
    ...Array.from({ length: 400 }, (_, id) => message(15, CHAR, 100_000, sid, id)),
    message(4, DOUBLE, 1, last.sid, 0, doubles(7)),
  );
  assert.equal(await other.get("n"), 0);
  stall.resolve();
  await greedy.sync();
  assert.deepEqual([greedy.replies.filter(({ command }) => command === 15).length, await other.get("n")], [400, 7]);
});

Deno.test("requests mean the same however they are split, and the last are obeyed after the client has left", async () => {
  await using served = await serve(BIG);
  const watcher = await served.client();
  await watcher.monitor("n");
  const bytes = Buffer.concat([
    message(18, 0, 0, 1, 13, "n"),
    ...[1, 2, 0].map((value) => message(4, DOUBLE, 1, 1, 0, doubles(value))),
  ]);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.nat(bytes.length), { maxLength: 6 }), async (cuts) => {
      await watcher.events();
      using connection = await Deno.connect({ hostname: "127.0.0.1", port: served.port });
      connection.setNoDelay(true);
      for (const [index, end] of [...cuts.sort((a, b) => a - b), bytes.length].entries()) {
        await connection.write(bytes.subarray(cuts[index - 1] ?? 0, end));
        await watcher.sync();
      }
      await connection.closeWrite();
      await watcher.until(() => watcher.replies.filter(({ command }) => command === 1).length === 3);
      assert.deepEqual(await watcher.events(), ["n=1", "n=2", "n=0"]);
    }),
    { numRuns: 30, seed: 8 },
  );
});

Deno.test("unknown, oversized and truncated messages cost that client its connection, and nobody else anything", async () => {
  await using served = await serve(BIG);
  const bystander = await served.client();
  const oversized = message(4, DOUBLE, 0x10000, 1);
  oversized.writeUInt32BE(0xfffffff8, 16);
  for (
    const [wrong, code] of [[message(99), 142], [oversized, 72], [message(15, DOUBLE, 1, 12345), 142], [
      message(15, 999, 1, 1),
      114,
    ], [message(4, DOUBLE, 9, 1, 0, doubles(1)), 176]] as const
  ) {
    const client = await served.client();
    await client.channel("n");
    await client.send(wrong);
    await eventually(() => client.closed);
    assert.deepEqual([client.replies.at(-1)!.command, client.replies.at(-1)!.p2], [11, code]);
  }

  const small = fc.nat(40);
  const anyMessage = fc.tuple(fc.nat(28), small, small, fc.nat(3), small, fc.uint8Array({ maxLength: 48 })).map((
    parts,
  ) => message(...parts));
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof({ arbitrary: anyMessage, weight: 9 }, fc.uint8Array())), async (messages) => {
      using client = await served.client();
      for (const name of ["n", "big", "n.DESC$"]) await client.channel(name);
      await client.send(...messages);
      await bystander.put({ n: 1 });
    }),
    { numRuns: 150, seed: 8 },
  );
  await eventually(() => served.listener.clients === 1);
});

Deno.test("a client that vanishes in mid-move leaves nothing behind, and the move goes on", async () => {
  await using served = await serve(SYSTEM, { prefix });
  const position = served.simulation.signals.get("x.position");
  {
    using client = await served.client();
    await client.monitor("T:x.RBV");
    await client.begin("T:x", 3);
    assert.ok(position.watched);
  }
  await eventually(() => served.listener.clients === 0);
  await served.advance(10);
  assert.deepEqual([position.read(), position.watched], [3, false]);
});

Deno.test("a signal's record shows its limits as they change, until a client puts its own", async () => {
  await using served = await serve("devices: { m: { type: motor, limits: [-5, 5] } }", { prefix: "" });
  const client = await served.client();
  await client.put({ "m:setpoint.HOPR": 2, "m:limits": [-7, 7] });
  assert.deepEqual(await client.all("m:setpoint.LOPR", "m:setpoint.HOPR", "m:setpoint.DRVH"), [-7, 2, 7]);
});

Deno.test("a mapping with the keys shape and dtype is served as JSON, and not taken for a frame", async () => {
  await using served = await serve("devices: { s: { type: source, value: { shape: round, dtype: any } } }", {
    prefix: "",
  });
  assert.equal(await (await served.client()).text("s:value"), '{"shape":"round","dtype":"any"}');
});

Deno.test("a search for a record whose device cannot be read is a warning, and the other PVs are served", async () => {
  const broken = { schema: z.number(), read: () => assert.fail("no contact") };
  const names = "position setpoint moving stop jog home limit_switch velocity acceleration_time limits fault".split(
    " ",
  );
  const signals = Object.fromEntries(names.map((name) => [name, broken]));
  await using served = await serve("devices: { m: { type: deaf }, s: { type: source, value: 3 } }", {
    prefix: "",
    devices: [defineDevice({ type: "deaf", signals, update() {} })],
  });
  served.repeater.send(message(6, 5, 13, 1, 1, "m.RBV"), served.port);
  assert.match(await eventually(() => served.logged[0]), /m.RBV cannot be served: .*no contact/);
  assert.equal(await (await served.client()).get("s:value"), 3);
});
