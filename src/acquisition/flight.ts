import { type AxisSpec, formatDuration, NS_PER_SECOND, refusal, type ScanSpec } from "../spec/mod.ts";
import type { Found } from "./plan.ts";

/** The settings through which a motor is flown. A plug-in's motor that has them all can fly too. */
const FLIGHT_SETTINGS = ["velocity", "acceleration_time", "profile", "update_period"];

/** How a motor crosses a row of points. Times are nanoseconds. */
export interface Flight {
  readonly trigger: "time" | "position";
  readonly period: number;
  readonly speed: number;
  readonly accelerationTime: number;
  /** The distances before the first point and after the last. */
  readonly runUp: number;
  readonly runDown: number;
}

/** From one trigger until the detector can take the next. */
function cycleOf({ component: { params } }: Found, exposure: number | undefined): number {
  const own = params.integrate === false ? 0 : exposure ?? Number(params.exposure ?? 0);
  return (own + Number(params.dead_time ?? 0)) * Number(params.exposures || 1);
}

/** Throws an InputError if the motor is too slow, or if it has no room to run up and down where it is `placed`. */
export function planFlight(
  { fly, exposure, snake }: Pick<ScanSpec, "fly" | "exposure" | "snake">,
  axis: AxisSpec,
  { component, type, signal }: Found,
  detectors: readonly Found[],
  placed: boolean,
): Flight {
  if (signal.name !== type.move || !FLIGHT_SETTINGS.every((name) => type.settings?.includes(name))) {
    throw refusal(axis.at, `${axis.name} cannot fly: it is not a motor`);
  }
  const topSpeed = component.params.velocity as number;
  const accelerationTime = component.params.acceleration_time as number;
  const step = Math.abs(axis.to - axis.from) / (axis.points - 1);
  const quickest = Math.max(1, Math.ceil(step / topSpeed * NS_PER_SECOND * (1 - 1e-12)));
  const busy = Math.max(exposure ?? 0, ...detectors.map((detector) => cycleOf(detector, exposure)));
  const period = fly!.period ?? Math.max(quickest, busy);
  const speed = step / period * NS_PER_SECOND;
  const unit = signal.units ? ` ${signal.units}` : "";
  const short = (value: number): string => `${Number(value.toPrecision(6))}${unit}`;
  if (period < quickest) {
    throw refusal(
      axis.at,
      `${axis.name} would have to fly at ${short(speed)}/s, but its velocity is ${short(topSpeed)}/s`,
      `Give a period of at least ${formatDuration(quickest)}.`,
    );
  }

  const runUp = speed * accelerationTime / NS_PER_SECOND / 2;
  // It keeps its speed until the last exposure is over.
  const runDown = runUp + speed * busy / NS_PER_SECOND;
  const direction = Math.sign(axis.to - axis.from);
  const [low, high] = signal.limits ?? [-Infinity, Infinity];
  for (const end of [axis.from - direction * (snake ? runDown : runUp), axis.to + direction * runDown]) {
    if (placed && (end < low || end > high)) {
      throw refusal(
        axis.at,
        `${axis.name} has to go to ${short(end)} to run up and down, but its limits are ${low} to ${high}${unit}`,
        "Scan a smaller range, or fly more slowly.",
      );
    }
  }
  return { trigger: fly!.trigger, period, speed, accelerationTime, runUp, runDown };
}
