import { type Sourced, z } from "../../spec/mod.ts";
import { type PeerKeys, pythonFloat } from "./peer_keys.ts";

/** How one of tickit's types becomes one of ours. */
interface Lowering {
  readonly type: string;
  readonly params?: (keys: PeerKeys) => Record<string, Sourced | undefined>;
  readonly fixed?: Record<string, unknown>;
  readonly portNames?: Record<string, string>;
}

const period = pythonFloat.pipe(z.number().min(1)).transform((ns) => `${Math.trunc(ns)} ns`).prefault(1e9);
// tickit takes 0 for "none given" too; a shutter that is said to start closed does so here.
const start = pythonFloat.nullish().transform((position) => position ?? "random");
const given = z.unknown().refine((value) => value !== undefined, "must be given");

function unserved(keys: PeerKeys): void {
  for (const key of ["host", "port"]) {
    if (keys.raw(key)) keys.warn(key, `"${key}" has no effect: no TCP port is served`);
  }
}

const current: Lowering = {
  type: "random",
  params: (keys) => ({ period: keys.take("callback_period", period) }),
  fixed: { min: 100, max: 200 },
};

/** By dotted name. The modules are never imported. */
export const TICKIT_TYPES: ReadonlyMap<string, Lowering> = new Map<string, Lowering>([
  ["tickit.devices.source.Source", { type: "source", params: (keys) => ({ value: keys.take("value", given) }) }],
  ["tickit.devices.sink.Sink", { type: "sink" }],
  ["examples.devices.shutter.Shutter", {
    type: "shutter",
    params(keys) {
      unserved(keys);
      return { open: keys.take("default_position", pythonFloat), initial: keys.take("initial_position", start) };
    },
    fixed: { travel_time: "5 s", start_delay: "100 ms" },
  }],
  ["examples.devices.amplifier.Amplifier", {
    type: "amplifier",
    params(keys) {
      unserved(keys);
      return { gain: keys.take("initial_amplification", pythonFloat) };
    },
    portNames: { input: "initial_signal", output: "amplified_signal" },
  }],
  ["tickit_devices.femto.Current", current],
  ["tickit.devices.femto.Current", current],
]);
