import assert from "node:assert/strict";
import { serve } from "../adapters/served.ts";
import { loadText } from "../config/load_text.ts";
import { eventually } from "../support/eventually.ts";
import { traceOf } from "./trace.ts";

const SYNCHROTRON = "tickit_devices.synchrotron.synchrotron";
const source = (value: string): string =>
  `- { type: tickit.devices.source.Source, name: source, inputs: {}, value: ${value} }\n`;
const lines = (...texts: string[]): string => texts.map((text) => `${text}\r\n`).join("");

Deno.test("the shutter answers P?, T? and T=, and moves by 0.2 a second", async () => {
  await using served = await serve(`${source("10.0")}
- { type: examples.devices.shutter.Shutter, name: shutter, inputs: { flux: [source, value] }, port: 0,
    default_position: 0, initial_position: 0 }`);
  const client = await served.connect();
  await served.pass(1);
  await client.ask(lines("P?", "T=1", "T?", "T=-1"), lines("0.0", "1.0", "Request does not match any known command"));
  await served.pass(1);
  assert.ok(Math.abs(served.read("shutter.flux") as number - 2) < 1e-9);
  await served.pass(5);
  await client.ask(lines("P?"), lines("1.0"));
});

Deno.test("the amplifier's gain is an int until it is set, and a fraction is kept", async () => {
  const file = (gain: number): string =>
    `${source("10.0")}
- { type: examples.devices.amplifier.Amplifier, name: amp, inputs: { initial_signal: [source, value] }, port: 0,
    initial_amplification: ${gain} }`;
  await using served = await serve(file(2), ["amp.epics=false"]);
  const commands = lines("A?", "A=3", "A?", "A=100000000000000000", "A?", "A=0.00001", "A?");
  await (await served.connect()).ask(commands, lines("2", "3.0", "1e+17", "1e-05"));
  assert.deepEqual((await traceOf({ name: "a.yaml", text: file(2.5) }))[1].outputs, { amplified_signal: 25 });
});

Deno.test("RemoteControlled has its text, its bytes, and its repeated replies", async () => {
  await using served = await serve(`
- { type: examples.devices.remote_controlled.RemoteControlled, name: r, inputs: {}, port: 0, format: { format: "%b;" } }`);
  const client = await served.connect();
  await client.ask(lines("O", "U", "H", "H=1", "O=5", "U=7"), "0;42;Observed set to 5.0;Unobserved set to 7.0;");
  await client.ask("\xf0\x9f\xa5\x9a", "\xf0\x9f\x90\xb0;");
  await client.ask("\x01", "\x40\xa0\x00\x00;");
  await client.ask(lines("O?3", "O"), "5.0;");
  await served.pass(5);
  await client.expect("Observed is 5.0;Observed is 5.0;U is 7.0;");
});

Deno.test("IsolatedBox holds its value, and declares PVs under the name that the file gives", async () => {
  const file = `
- { type: examples.devices.isolated_device.IsolatedBox, name: box, inputs: {}, initial_value: 2, port: 0, ioc_name: MINE }`;
  await using served = await serve(file, ["box.epics=false"]);
  await (await served.connect()).ask(lines("v?", "v=1.5", "v?"), lines("2.0", "1.5"));
  assert.equal((await loadText(file)).spec.components.get("box")!.epics!.ioc_name, "MINE");
});

Deno.test("the synchrotron's commands work between two steps of its current", async () => {
  await using served = await serve(
    `
- { type: ${SYNCHROTRON}_current.SynchrotronCurrent, name: ring, inputs: {}, port: 0, initial_current: 300 }
- { type: ${SYNCHROTRON}_machine.SynchrotronMachineStatus, name: status, inputs: {}, port: 0 }
- { type: ${SYNCHROTRON}_topup.SynchrotronTopUp, name: top, inputs: { current: [ring, current] }, port: 0 }`,
    ["ring", "status", "top"].map((name) => `${name}.epics=false`),
  );
  const [ring, status, top] = [await served.connect(0), await served.connect(1), await served.connect(2)];
  await served.pass(0.5);
  await top.ask(lines("CD=5", "ECD=6", "CD?", "ECD?"), lines("5.0", "6.0"));
  await status.ask(lines("mode?", "mode=7", "mode?", "UCD?", "BE=2", "BE?"), lines("4", "7", "100000.0", "2.0"));
  await ring.ask(lines("C?", "C=260", "C?"), lines("299.95", "260.0"));
  // The write has left the wake-up at one second in place.
  await served.pass(0.5);
  await ring.ask(lines("C?"), lines("262.0"));
});

Deno.test("a Zebra's registers can be read and written, and reach its gates after 20 ns", async () => {
  await using served = await serve(`${source("true")}
- type: tickit_devices.zebra.Zebra
  name: zebra
  port: 0
  params: { OR2_ENA: "1", PC_ENC: 10, AND1_INP1: 3 }
  inputs: { a: [source, value] }
  expose: {}
  components: [{ type: tickit_devices.zebra.and_or_block.AndOrBlockConfig, name: OR2, inputs: { INP1: [external, a] } }]`);
  const client = await served.connect();
  await served.pass(1);
  assert.equal(served.read("zebra.OR2.OUT"), true);
  await client.ask("R1D\nR88\nW88BEEF\nR88\nW080001\nR08\n", "R1D0001OKR88000AOKW88OKR88BEEFOKW08OKR080000OK");
  await client.ask("W190001\n", "W19OK");
  await served.pass(19e-9);
  assert.equal(served.read("zebra.OR2.OUT"), true);
  await served.pass(1e-9);
  assert.equal(served.read("zebra.OR2.OUT"), false);
  await client.ask("RFF\n", "Request failed");
});

Deno.test("the system adapter answers in tickit's words", async () => {
  await using served = await serve(
    `${source("42.0")}
- type: examples.adapters.system_simulation_adapter_config.NestedAmplifierWithAdapter
  name: nested
  port: 0
  inputs: { in: [source, value] }
  expose: {}
  components:
    - { type: examples.devices.amplifier.Amplifier, name: amp, inputs: { initial_signal: [external, in] },
        initial_amplification: 3, port: 0 }`,
    ["nested.amp.epics=false"],
  );
  const client = await served.connect();
  await client.ask(lines("ids", "wiring"), lines("dict_keys(['amp'])", "{'amp': {'initial_signal': 'source:value'}}"));
  await client.ask(
    lines("id=amp"),
    lines(
      "ComponentID: amp\n device: AmplifierDevice\n adapters: ['AdapterContainer']\n" +
        " Inputs: {'initial_signal': 42.0}\n last_outputs: {'amplified_signal': 126.0}\n",
    ),
  );
  await client.ask(
    lines("id=no", "interrupt=no"),
    lines("ComponentID not recognised.", "ComponentID not recognised, No interupt raised."),
  );
  const { kernel } = served.simulation;
  const before = kernel.updates;
  await client.ask(lines("interrupt=amp"), lines("Raised Interupt in amp"));
  await eventually(() => kernel.updates === before + 1);
});

Deno.test("the pneumatic goes where it is sent, in its travel time", async () => {
  await using served = await serve(
    `[{ type: tickit_devices.pneumatic.Pneumatic, name: p, inputs: {}, initial_speed: 0.5, initial_state: "true" }]`,
    ["p.epics=false"],
  );
  const seen = [];
  for (const [target, seconds] of [[true, 3], [false, 1.9], [false, 0.1]] as const) {
    await served.write("p.target", target);
    await served.pass(seconds);
    seen.push(served.read("p.output"));
  }
  assert.deepEqual(seen, [true, true, false]);
});

Deno.test("the Femto multiplies a random current, and the trampolines wake at their periods", async () => {
  const text = `
- { type: tickit_devices.femto.Current, name: current, inputs: {} }
- { type: tickit_devices.femto.Femto, name: femto, inputs: { input: [current, output] } }
- { type: examples.devices.trampoline.RandomTrampoline, name: random, inputs: {}, callback_period: 1e8 }
- { type: examples.devices.trampoline.Trampoline, name: plain, inputs: {}, callback_period: 4_000_000_000 }`;
  const by = Object.groupBy(await traceOf({ name: "a.yaml", text }, 10), ({ component }) => component);
  assert.equal(by.femto!.length, 11);
  for (const { inputs: { input }, outputs } of by.femto!) {
    assert.ok(Number(input) >= 100 && Number(input) <= 200 && outputs.current === Number(input) * 2.5);
  }
  const bytes = by.random!.map(({ outputs }) => outputs.output as number);
  assert.ok(bytes.length === 101 && new Set(bytes).size > 50 && bytes.every((byte) => (byte & 255) === byte));
  assert.deepEqual(by.plain!.map(({ t }) => t), [0, 4e9, 8e9]);
});

Deno.test("in a box, the latest write to an address wins", async () => {
  await using served = await serve(`${source("[[a, 1], [b, 2], [a, 3]]")}
- { type: tickit.devices.iobox.IoBox, name: box, inputs: { updates: [source, value] } }`);
  await served.write("box.store", ["b", 4]);
  assert.deepEqual(served.read("box.memory"), { a: 3, b: 4 });
});
