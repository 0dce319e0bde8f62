import { sourced, z } from "../../../spec/mod.ts";
import { pythonFloat } from "../peer_keys.ts";
import { type Lowering, optionalNumber, served, spelledWhole, text } from "./lowering.ts";

export const period = pythonFloat.pipe(z.number().min(1)).transform((ns) => `${Math.trunc(ns)} ns`).prefault(1e9);

export const tcp = (protocol: string): Lowering["listen"] => (keys, at) => ({ tcp: served(keys, at, protocol) });

const system: Lowering = { type: "system", holds: true };
const counter: Lowering = { type: "counter", params: (keys) => ({ period: keys.take("callback_period", period) }) };
const httpBox: Lowering = { type: "io-box", listen: (keys, at) => ({ http: served(keys, at, "io-box") }) };

const zeroMqBox: Lowering = {
  type: "io-box",
  listen(keys, at) {
    const addresses = keys.take("addresses_to_publish", z.array(text).nullish())?.value ?? ["foo", "bar"];
    const messages = addresses.map((address) => ({ on: "writes", parts: [{ [address]: `{memory[${address}]}` }] }));
    const place = served(keys, at);
    return { zmq: { ...place, port: place.port ?? sourced(5555, at), messages: sourced(messages, at) } };
  },
};

/** tickit's own types, and those of its examples and tests, by dotted name. */
export const CORE_TYPES: Readonly<Record<string, Lowering>> = {
  "tickit.devices.source.Source": {
    type: "source",
    params: (keys) => ({
      value: keys.take("value", z.unknown().refine((value) => value !== undefined, "must be given")),
    }),
    integers: (keys) => spelledWhole(keys, "value") ? ["value"] : [],
  },
  "tickit.devices.sink.Sink": { type: "sink" },
  "tickit.devices.iobox.IoBox": { type: "io-box" },
  "tickit.core.components.system_component.SystemSimulation": system,
  "tickit.core.components.system_simulation.SystemSimulation": system,
  "examples.adapters.system_simulation_adapter_config.NestedAmplifierWithAdapter": { ...system, listen: tcp("system") },
  "examples.adapters.http_adapter.ExampleHttpDevice": httpBox,
  "examples.devices.http_device.ExampleHttpDevice": httpBox,
  "examples.adapters.zeromq_push_adapter.ExampleZeroMqPusher": zeroMqBox,
  "examples.devices.zeromq_push_device.ExampleZeroMqPusher": zeroMqBox,
  "examples.devices.counter.Counter": counter,
  "examples.devices.trampoline.Trampoline": { ...counter, type: "trampoline" },
  "examples.devices.trampoline.RandomTrampoline": {
    ...counter,
    type: "random",
    fixed: { min: 0, max: 255, integer: true },
  },
  "examples.devices.shutter.Shutter": {
    type: "shutter",
    params: (keys) => ({
      open: keys.take("default_position", pythonFloat),
      // tickit takes 0 for "none given" too; a shutter that is said to start closed does so here.
      initial: keys.take("initial_position", pythonFloat.nullish().transform((position) => position ?? "random")),
    }),
    fixed: { travel_time: "5 s", start_delay: "100 ms" },
    listen: tcp("shutter"),
  },
  "examples.devices.amplifier.Amplifier": {
    type: "amplifier",
    params: (keys) => ({ gain: keys.take("initial_amplification", pythonFloat) }),
    portNames: { input: "initial_signal", output: "amplified_signal" },
    // tickit declares it an int, however it is spelled.
    integers: () => ["gain"],
    listen: tcp("amplifier"),
    epics: { ioc: "AMP_IOC", records: { VALUE: ["ao", "gain"], VALUE_RBV: ["ai", "gain"] } },
  },
  "examples.devices.remote_controlled.RemoteControlled": {
    type: "remote-controlled",
    params: (keys) => ({
      observed: keys.take("initial_observed", optionalNumber),
      unobserved: keys.take("initial_unobserved", optionalNumber),
      hidden: keys.take("initial_hidden", optionalNumber),
    }),
    integers: (keys) => ["observed", "unobserved"].filter((name) => spelledWhole(keys, `initial_${name}`)),
    listen(keys, at) {
      const wrapped = z.object({ format: z.string() }).transform(({ format }) => format);
      const format = z.union([z.string(), wrapped], { error: 'must be a format: one such as "%b\\r\\n"' }).optional();
      return { tcp: { ...served(keys, at, "remote-controlled"), format: keys.take("format", format) } };
    },
  },
  "examples.devices.isolated_device.IsolatedBox": {
    type: "isolated-box",
    params: (keys) => ({ value: keys.take("initial_value", pythonFloat) }),
    listen: tcp("isolated-box"),
    epics: { ioc: "ISOLATED_IOC", records: { VALUE: ["ao", "value"], VALUE_RBV: ["ai", "value"] } },
  },
  "tests.zebra.devices.Counter": counter,
  "tests.zebra.devices.DividingConfig": {
    type: "divisible",
    params: (keys) => ({ by: keys.take("denominator", pythonFloat) }),
  },
  "tests.zebra.devices.FizzBang": { type: "fizz-bang" },
};
