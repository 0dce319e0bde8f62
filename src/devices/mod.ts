import type { DeviceType } from "../kernel/mod.ts";
import { amplifier } from "./amplifier.ts";
import { camera } from "./camera.ts";
import { delay } from "./delay.ts";
import { INSTRUMENTS } from "./instruments/mod.ts";
import { monitor } from "./monitor.ts";
import { motor } from "./motor.ts";
import { random } from "./random.ts";
import { sample } from "./sample.ts";
import { shutter } from "./shutter.ts";
import { sink } from "./sink.ts";
import { slits } from "./slits.ts";
import { source } from "./source.ts";

/** Every built-in device, by type. */
export const BUILT_IN_DEVICES: ReadonlyMap<string, DeviceType> = new Map([
  amplifier,
  camera,
  delay,
  monitor,
  motor,
  random,
  sample,
  shutter,
  sink,
  slits,
  source,
  ...INSTRUMENTS,
].map((device) => [device.type, device]));
