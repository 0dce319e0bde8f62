import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { serve } from "../adapters/served.ts";
import { testWith } from "../support/needs.ts";
import { runPython } from "../support/python.ts";

const cryostream = (name: string): string =>
  `- { type: tickit_devices.cryostream.Cryostream, name: ${name}, inputs: {}, port: 0 }\n`;
const bytes = (hex: string): string => Buffer.from(hex.replaceAll(" ", ""), "hex").toString("latin1");

/** Talks in which the gas stays where it is, so that every byte must be the same. */
const STILL = [
  ["020d", "031401", "0213"],
  ["031401", "031400", "0299"],
  ["040c0005", "0211", "0212"],
  ["032800", "032801", "68656c6c6f0d0a"],
  ["0210", "0213", "040f0064"],
  ["0213", "0210", "020d"],
  ["040f0064", "020d"],
];
/** In these, how far the gas has got depends on the wall clock. */
const MOVING = [
  ["040e2710", "060b00784e20"],
  ["060b00784e20", "0210"],
  ["060b01f42260", "020a"],
  ["031401", "060b00784e20", "060b0078ffff"],
];

testWith(
  { python: "tickit" },
  "a conversation with tickit's Cryostream and with ours gives the same bytes",
  async () => {
    const talks = [...STILL, ...MOVING];
    await using served = await serve(talks.map((_, index) => cryostream(`cryo${index}`)).join(""));
    Object.assign(served.simulation.clock, { speed: 1, paused: false });
    const args = [JSON.stringify(talks), ...talks.map((_, index) => `${served.port(index)}`)];
    const heard: string[][] = JSON.parse(
      await runPython("tickit", new URL("cryostream_talk.py", import.meta.url), args),
    );
    const withoutTemperature = (hex: string): string => hex.replace(/(?<=2a020016)..../g, "");
    for (const [index, talk] of talks.entries()) {
      assert.ok(heard[index][0].length >= 84 * talk.length);
      const [theirs, ours] = index < STILL.length ? heard[index] : heard[index].map(withoutTemperature);
      assert.equal(ours, theirs, `after ${talk.join(", ")}`);
    }
  },
);

Deno.test("the status comes every two seconds, and cooling goes by 0.1 K a second as in tickit", async () => {
  await using served = await serve(cryostream("cryo"));
  const client = await served.connect();
  // The unknown command's answer shows that the one before it has been obeyed.
  await client.ask(bytes("040e2710 0299"), "Request does not match any known command");
  await served.pass(2.5);
  await client.expect(
    bytes(
      "2a02 0016 751c 0016 03 01 0168 2710 0016 0016 0058 0a 161616 0a 00 0064 000a 0c 78 00 01 16161616 0016 0016",
    ),
  );
  assert.equal(client.received, "");
});

Deno.test("a target that holds a line feed is taken, and the gas stops there", async () => {
  await using served = await serve(cryostream("cryo"));
  await (await served.connect()).ask(bytes("040e750a 0299"), "Request");
  await served.pass(60);
  assert.deepEqual([served.read("cryo.temperature"), served.read("cryo.phase")], [0x750a, 3]);
});

Deno.test("a native Cryostream keeps to the rate that it is asked for", async () => {
  await using served = await serve("devices: { cryo: { type: cryostream } }");
  await served.write("cryo.ramp", [36, 20000]);
  await served.pass(3600);
  assert.equal(served.read("cryo.temperature"), 30000 - 3600);
});
