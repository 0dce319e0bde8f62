import assert from "node:assert/strict";
import * as fc from "fast-check";
import { showSpec } from "../../src/config/mod.ts";
import { prepareSpec } from "../../src/simulation/mod.ts";
import { InputError } from "../../src/spec/mod.ts";
import { refusalOf } from "../adapters/served.ts";
import { beamtwin, start } from "../support/cli.ts";
import { checkoutPath } from "../support/checkout.ts";
import { scratch } from "../support/scratch.ts";
import { traceOf } from "./trace.ts";

type Keys = Record<string, unknown>;

const SYSTEM = "tickit.core.components.system_component.SystemSimulation";
const [SOURCE, SINK] = ["tickit.devices.source.Source", "tickit.devices.sink.Sink"];
const SYNCHROTRON = "tickit_devices.synchrotron.synchrotron";
const EMPTY = { components: [], expose: {} };

/** Each of tickit's types: ours, the keys that it must have, and an input that it must have. */
const TYPES: Record<string, [native: string, keys?: Keys, input?: string]> = {
  [SOURCE]: ["source", { value: 1 }],
  [SINK]: ["sink", {}, "any"],
  "tickit.devices.iobox.IoBox": ["io-box"],
  "examples.devices.counter.Counter": ["counter"],
  "examples.devices.trampoline.Trampoline": ["trampoline"],
  "examples.devices.trampoline.RandomTrampoline": ["random"],
  "examples.devices.amplifier.Amplifier": ["amplifier", { initial_amplification: 2 }, "initial_signal"],
  "examples.devices.shutter.Shutter": ["shutter", { default_position: 0.2 }, "flux"],
  "examples.devices.remote_controlled.RemoteControlled": ["remote-controlled"],
  "examples.devices.isolated_device.IsolatedBox": ["isolated-box", { initial_value: 1, port: 1, ioc_name: "A" }],
  "examples.adapters.http_adapter.ExampleHttpDevice": ["io-box"],
  "examples.devices.http_device.ExampleHttpDevice": ["io-box"],
  "examples.adapters.zeromq_push_adapter.ExampleZeroMqPusher": ["io-box"],
  "examples.devices.zeromq_push_device.ExampleZeroMqPusher": ["io-box"],
  "examples.adapters.system_simulation_adapter_config.NestedAmplifierWithAdapter": ["system", EMPTY],
  "tickit_devices.cryostream.Cryostream": ["cryostream"],
  "tickit.devices.cryostream.Cryostream": ["cryostream"],
  "tickit_devices.eiger.Eiger": ["eiger"],
  "tickit.devices.eiger.Eiger": ["eiger"],
  "tickit_devices.femto.Current": ["random"],
  "tickit.devices.femto.Current": ["random"],
  "tickit_devices.femto.Femto": ["femto", {}, "input"],
  "tickit.devices.femto.Femto": ["femto", {}, "input"],
  "tickit_devices.pneumatic.Pneumatic": ["pneumatic"],
  "tickit.devices.pneumatic.Pneumatic": ["pneumatic"],
  "tickit_devices.zebra.Zebra": ["zebra", EMPTY],
  [`${SYNCHROTRON}_current.SynchrotronCurrent`]: ["synchrotron-current", { initial_current: null }],
  [`${SYNCHROTRON}_machine.SynchrotronMachineStatus`]: ["synchrotron-status"],
  [`${SYNCHROTRON}_topup.SynchrotronTopUp`]: ["synchrotron-top-up", {}, "current"],
};

const source = { type: SOURCE, name: "source", inputs: {}, value: 1 };
const sink = (name: string, wire: unknown): Keys => ({ type: SINK, name, inputs: { input: wire } });
const fileOf = (components: unknown[]) => ({ name: "test.yaml", text: JSON.stringify(components, null, 1) });

Deno.test("every type means the same in the current, the keyed and the oldest form", async () => {
  for (const [type, [native, keys = {}, input]] of Object.entries(TYPES)) {
    const entry = (wire: unknown): Keys => ({ name: "it", inputs: input ? { [input]: wire } : {} });
    const oldest = { ...entry("source:value"), device: { [type]: keys }, adapters: [{ [`${type}Adapter`]: {} }] };
    const [current, ...older] = await Promise.all([
      { type, ...entry({ component: "source", port: "value" }), ...keys },
      { [type]: { ...entry("source:value"), ...keys } },
      { "tickit.core.components.device_simulation.DeviceSimulation": oldest },
    ].map(async (component) => {
      const { spec, types, warnings } = await prepareSpec([fileOf([source, component])], {});
      assert.deepEqual([spec.components.get("it")!.type, warnings], [native, []]);
      return showSpec(spec, types);
    }));
    assert.deepEqual(older, [current, current]);
  }
});

Deno.test("what hangs tickit or passes it unseen is an error with its line", async () => {
  const system = (keys: Keys): Keys => ({ type: SYSTEM, name: "s", inputs: {}, ...EMPTY, ...keys });
  const box = (name: string, from: string): Keys => ({
    type: "tickit.devices.iobox.IoBox",
    name,
    inputs: { updates: [from, "updates"] },
  });
  const faults: [unknown[], RegExp][] = [
    [[source, sink("k", ["sorce", "value"])], /no device "sorce"[^]*Did you mean "source"/],
    [[source, source], /"source" already names the component on line 4/],
    [[box("a", "b"), box("b", "a")], /cycle/],
    [[source, system({ components: [sink("k", ["source", "value"])] })], /no device "source" in s[^]*"external"/],
    [[system({ components: [{ ...source, name: "external" }] })], /stands for its inputs/],
    [[system({ inputs: { i: ["s", "o"] }, expose: { o: ["external", "i"] } })], /in a circle/],
    [[{ type: "os.system", name: "x", inputs: {} }], /cannot simulate[^]*never imported/],
    [[{ type: "tickit_devices.zebra.Zebra", name: "z", inputs: {}, ...EMPTY, params: { AND1_EN: 1 } }], /AND1_ENA/],
  ];
  for (const [components, expected] of faults) {
    const message = await refusalOf(fileOf(components).text);
    assert.match(message, /^test\.yaml:\d+:\d+: /);
    assert.match(message, expected);
  }
});

Deno.test("a value crosses systems of any depth in one tick, with no update but the devices' own", async () => {
  let inner = { ...EMPTY, components: [sink("k", ["external", "i"])], expose: { o: ["external", "i"] } };
  for (let depth = 0; depth < 50; depth++) {
    const system = { type: SYSTEM, name: "s", inputs: { i: ["external", "i"] }, ...inner };
    inner = { components: [system], expose: { o: ["s", "o"] } };
  }
  const top = { type: SYSTEM, name: "s", inputs: { i: ["source", "value"] }, ...inner };
  const trace = await traceOf(fileOf([source, top, sink("out", ["s", "o"])]));
  assert.deepEqual(trace.map(({ t, component, inputs }) => [t, component, inputs.input]), [
    [0, "source", undefined],
    [0, "k", 1],
    [0, "out", 1],
  ]);
});

Deno.test("two systems keep their own names, and the timers inside them start", async () => {
  const system = (name: string, callback_period: number): Keys => ({
    type: SYSTEM,
    name,
    inputs: {},
    components: [{ type: "examples.devices.counter.Counter", name: "count", inputs: {}, callback_period }],
    expose: { n: ["count", "value"] },
  });
  const both = { type: SINK, name: "both", inputs: { a: ["a", "n"], b: ["b", "n"] } };
  const trace = await traceOf(fileOf([system("a", 1e9), system("b", 2e9), both]), 4);
  assert.deepEqual(trace.slice(0, 2).map(({ component }) => component), ["a.count", "b.count"]);
  assert.deepEqual(trace.at(-1)!.inputs, { a: 5, b: 3 });
});

Deno.test("any keys under any type load, or give an input error", async () => {
  const key = fc.constantFrom(
    ..."name inputs port host format params components expose value db_file ioc_name device adapters".split(" "),
    ..."callback_period initial_state initial_position addresses_to_publish".split(" "),
  );
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom("source:value", ["{"], [{}], { a: "it:a" }));
  const type = fc.constantFrom(...Object.keys(TYPES), SYSTEM);
  await fc.assert(
    fc.asyncProperty(type, fc.dictionary(key, value, { maxKeys: 3 }), fc.nat(2), async (type, keys, form) => {
      const entry = { name: "it", inputs: {}, ...TYPES[type]?.[1], ...keys };
      const wrapped = {
        "tickit.core.components.device_simulation.DeviceSimulation": { device: { [type]: {} }, ...entry },
      };
      try {
        await prepareSpec([fileOf([source, [{ type, ...entry }, { [type]: entry }, wrapped][form]])], {});
      } catch (thrown) {
        if (!(thrown instanceof InputError)) throw thrown;
      }
    }),
    { seed: 1, numRuns: 1000 },
  );
});

Deno.test("`all` takes tickit's command line, and DEBUG shows updates and requests", async () => {
  const file = checkoutPath("examples/tickit_shutter.yaml");
  using folder = scratch();
  const args = ["--log-level", "DEBUG", "all", file, "--backend", "internal", "--set", "guard.port=0"];
  await using run = start(args, { cwd: folder.path });
  const port = Number(/guard on 127\.0\.0\.1:(\d+)/.exec(await run.waitFor("ready"))![1]);
  const client = await Deno.connect({ hostname: "127.0.0.1", port });
  await client.write(new TextEncoder().encode("T?"));
  await client.closeWrite();
  assert.equal(await new Response(client.readable).text(), "1.0\r\n");
  await run.waitFor('guard: received "T?"');
  await run.waitFor('{"t":0,"component":"guard"');
  assert.equal((await run.stop()).code, 130);
  assert.equal((await beamtwin(["all", file, "--log-level", "LOUD"])).code, 2);
});
