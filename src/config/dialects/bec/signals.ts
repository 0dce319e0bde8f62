import { paramsOf, pythonFloat } from "../peer_keys.ts";
import { type Lowering, number } from "./lowering.ts";

/** A device that reads 0, whatever the `unused` keys say. */
export const zero = (...unused: string[]): Lowering => ({ config, whole }) => {
  config.accept("precision", ...unused);
  return [{ type: "source", params: paramsOf(whole, {}, { value: 0 }) }];
};

export const setableSignal: Lowering = ({ config, whole }) => {
  config.accept("precision");
  const given = config.raw("value");
  const value = given && typeof given.value === "string"
    ? { ...given, value: pythonFloat.safeParse(given.value).data ?? given.value }
    : given;
  return [{ type: "source", params: paramsOf(whole, { value }, { value: 0 }) }];
};

/** A new number from 0 to 1 at each reading. */
export const readOnlySignal: Lowering = ({ config, whole }) => {
  config.accept("compute_readback");
  for (const key of ["value", "sim_init"]) {
    if (config.raw(key)) config.warn(key, `${key} has no effect: a ReadOnlySignal reads random numbers`);
  }
  const fixed = { model: "constant", params: { c: 0.5 }, noise: "uniform", noise_width: 0.5, integrate: false };
  return [{ type: "monitor", params: paramsOf(whole, { precision: config.take("precision", number) }, fixed) }];
};

export const periodicSignal: Lowering = ({ config, whole }) => {
  config.accept("precision", "exposure_time");
  if (config.take("period_jitter", number)?.value) {
    config.warn("period_jitter", "period_jitter has no effect: the values come evenly");
  }
  return [{ type: "random", params: paramsOf(whole, { period: config.take("period", number) }) }];
};

export const dynamicComponents: Lowering = ({ whole }) => {
  const members = [1, 2, 3, 4, 5].map((index) => `messages_message${index}`);
  return [{ type: "group", params: paramsOf(whole, {}, { members }) }];
};

export const signalDelay: Lowering = ({ config, whole }) => {
  const given = {
    from: config.take("min_val", number),
    to: config.take("max_val", number),
    delay: config.take("delay", number),
    duration: config.take("rampup_time", number),
  };
  return [{ type: "ramp", params: paramsOf(whole, given, { to: 10, delay: 1, duration: 5 }) }];
};
