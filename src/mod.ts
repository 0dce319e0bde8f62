/**
 * beamtwin's public API: `load` to drive a twin from a program or a test, `defineDevice` to add a kind of device,
 * and `connectRedis` to speak to BEC's keys.
 *
 * @module
 */

export type { DetectorWriter } from "./acquisition/mod.ts";
export { defineLoader, type Loader, type LoaderInput } from "./config/mod.ts";
export { connectRedis, type RedisConnector } from "./adapters/mod.ts";
export { defineDevice, type Device, type DeviceType } from "./kernel/mod.ts";
export {
  type Detector,
  type Flyer,
  load,
  type LoadOptions,
  type Operation,
  type SignalHandle,
  type Twin,
} from "./simulation/mod.ts";
export { duration, fraction, InputError, RunError, z } from "./spec/mod.ts";
export { providers } from "./storage/mod.ts";
