import { NS_PER_SECOND } from "../../spec/mod.ts";

/** A stretch of constant acceleration, in the motor's units and seconds. */
interface Leg {
  readonly seconds: number;
  readonly position: number;
  readonly velocity: number;
  readonly acceleration: number;
}

export interface Motion {
  readonly position: number;
  readonly velocity: number;
}

/** A whole move, so that the position at any time is a formula and does not depend on when anyone looked. */
export interface Trajectory {
  /** Virtual nanoseconds, like `end`. */
  readonly start: number;
  readonly end: number;
  readonly target: number;
  /** Seconds for each unit of speed gained or lost: the inverse of the acceleration, so that "at once" is 0. */
  readonly inertia: number;
  readonly legs: readonly Leg[];
}

/** Changes the velocity evenly to `final` over `seconds`, and tells where that ends. */
function addLeg(legs: Leg[], { position, velocity }: Motion, final: number, seconds: number): Motion {
  if (!(seconds > 0)) return { position, velocity: final };
  legs.push({ seconds, position, velocity, acceleration: (final - velocity) / seconds });
  return { position: position + (velocity + final) / 2 * seconds, velocity: final };
}

function trajectoryOf(legs: readonly Leg[], start: number, target: number, inertia: number): Trajectory {
  const seconds = legs.reduce((sum, leg) => sum + leg.seconds, 0);
  return { start, end: start + Math.round(seconds * NS_PER_SECOND), target, inertia, legs };
}

/** The quickest way to rest. */
export function planStop(from: Motion, start: number, inertia: number): Trajectory {
  const legs: Leg[] = [];
  const rest = addLeg(legs, from, 0, Math.abs(from.velocity) * inertia);
  return trajectoryOf(legs, start, rest.position, inertia);
}

/** A trapezoid, or a triangle where the way is short. A motor that cannot stop in time, or is leaving, stops first. */
export function planMove(from: Motion, target: number, start: number, topSpeed: number, inertia: number): Trajectory {
  const legs: Leg[] = [];
  const braking = (speed: number): number => speed * speed * inertia / 2;
  let now = from;
  if ((target - now.position) * Math.sign(now.velocity) < braking(now.velocity)) {
    now = addLeg(legs, now, 0, Math.abs(now.velocity) * inertia);
  }
  const distance = Math.abs(target - now.position);
  if (distance > 0) {
    const direction = Math.sign(target - now.position);
    const speed = Math.abs(now.velocity);
    const peak = Math.min(topSpeed, Math.sqrt(distance / inertia + speed * speed / 2));
    now = addLeg(legs, now, direction * peak, Math.abs(peak - speed) * inertia);
    now = addLeg(legs, now, direction * peak, (Math.abs(target - now.position) - braking(peak)) / peak);
    addLeg(legs, now, 0, peak * inertia);
  }
  return trajectoryOf(legs, start, target, inertia);
}

export function motionAt({ start, end, target, legs }: Trajectory, time: number): Motion {
  let t = (time - start) / NS_PER_SECOND;
  for (const { seconds, position, velocity, acceleration } of time < end ? legs : []) {
    if (t < seconds) {
      return { position: position + (velocity + acceleration * t / 2) * t, velocity: velocity + acceleration * t };
    }
    t -= seconds;
  }
  return { position: target, velocity: 0 };
}
