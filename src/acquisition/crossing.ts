import type { Signal, Status } from "../signals/mod.ts";
import { formatDuration, NS_PER_SECOND, RunError } from "../spec/mod.ts";
import type { Course, Procedure } from "./course.ts";
import type { Flight } from "./flight.ts";
import type { CrossingProgress } from "./progress.ts";
import type { Staging } from "./staging.ts";

type Motor = { readonly setpoint: Signal; readonly readback: Signal };
type Line = { readonly from: number; readonly to: number; readonly points: number };

/** Nanoseconds between two looks at a motor that is late, at the least. */
const LEAST_POLL = 1000;

/** One pass of a motor over evenly spaced points at constant speed, with a call at each. */
export class Crossing {
  readonly #course: Course;
  readonly #flight: Flight;
  readonly #motor: Motor;
  readonly #line: Line;
  readonly #direction: number;

  constructor(course: Course, flight: Flight, motor: Motor, line: Line) {
    this.#course = course;
    this.#flight = flight;
    this.#motor = motor;
    this.#line = line;
    this.#direction = Math.sign(line.to - line.from);
  }

  /** Where the motor has to be at rest, to be up to speed at the first point. */
  get start(): number {
    return this.#line.from - this.#direction * this.#flight.runUp;
  }

  get end(): number {
    return this.#line.to + this.#direction * this.#flight.runDown;
  }

  /** Nanoseconds from the start to the end. */
  get duration(): number {
    return Math.abs(this.end - this.start) / this.#flight.speed * NS_PER_SECOND + this.#flight.accelerationTime;
  }

  /** From the start to the end. The time-out is for the motor to be late at any one point. */
  *fly(
    progress: CrossingProgress,
    staging: Staging,
    trigger: () => void,
    { what, timeout }: { readonly what: string; readonly timeout: number },
  ): Procedure {
    const course = this.#course;
    const { kernel } = course;
    const { setpoint, readback } = this.#motor;
    const settings = this.#settings();
    if (progress.first === undefined) {
      for (const [address, value] of settings) staging.change(address, value);
      setpoint.write(this.end);
      progress.first = kernel.time + this.#flight.accelerationTime;
    }
    const arrival = progress.arrived ? [] : [{ write: setpoint.address }];
    const move = course.waitFor(arrival, () => progress.arrived = true);

    for (; progress.point < this.#line.points; progress.point++) {
      const due = progress.first + progress.point * this.#flight.period;
      for (let until: number | undefined = due; until !== undefined; until = this.#nextLook(progress)) {
        if (until - due > timeout) throw new RunError(`${what} took more than ${formatDuration(timeout)}`);
        yield failingWith(move, course.step("point", () => [{ until: until! }]));
      }
      readback.refresh();
      trigger();
    }
    yield failingWith(
      move,
      course.step("run down", () => move.left.map((wait) => course.limited(wait, what, timeout))),
    );
    for (const [address] of settings) staging.restore(address);
  }

  #settings(): [address: string, value: unknown][] {
    const { period, speed, accelerationTime, runDown } = this.#flight;
    // The motor sends its position at each trigger and not between, so an exposure sees where it was triggered.
    const update_period = 2 * Math.max(period, accelerationTime + runDown / speed * NS_PER_SECOND) / NS_PER_SECOND;
    return Object.entries({ profile: "trapezoid", velocity: speed, update_period })
      .map(([name, value]) => [`${this.#motor.setpoint.component.name}.${name}`, value]);
  }

  /** With triggers by position, when the motor should be at a point that it has not yet come to. */
  #nextLook({ point, arrived }: CrossingProgress): number | undefined {
    if (this.#flight.trigger !== "position") return undefined;
    const { from, to, points } = this.#line;
    const { readback } = this.#motor;
    const target = from + (to - from) * (point / (points - 1));
    const ahead = (target - Number(readback.read())) * this.#direction / this.#flight.speed * NS_PER_SECOND;
    if (ahead < 1) return undefined;
    if (arrived) throw new RunError(`${readback.component.name} came to rest short of ${target}`);
    return this.#course.kernel.time + Math.max(Math.round(ahead), LEAST_POLL);
  }
}

/** A move that fails ends the wait at once. */
function failingWith(move: Status, wait: Status): Status {
  if (move.failure !== undefined) return move;
  wait.onDone(move.onDone(({ failure }) => failure !== undefined && wait.finish(failure)));
  return wait;
}
