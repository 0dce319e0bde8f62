import type { Kernel } from "../kernel/mod.ts";
import { type Signal, Status } from "../signals/mod.ts";
import { NS_PER_SECOND } from "../spec/mod.ts";
import type { Flight } from "./flight.ts";
import type { Staging } from "./staging.ts";
import { type Procedure, until } from "./waits.ts";

/** One pass of a motor over evenly spaced points at constant speed, with a call at each. */
export class Crossing {
  readonly #kernel: Kernel;
  readonly #flight: Flight;
  readonly #motor: { readonly setpoint: Signal; readonly readback: Signal };
  readonly #from: number;
  readonly #to: number;
  readonly #direction: number;

  constructor(kernel: Kernel, flight: Flight, motor: { setpoint: Signal; readback: Signal }, from: number, to: number) {
    this.#kernel = kernel;
    this.#flight = flight;
    this.#motor = motor;
    this.#from = from;
    this.#to = to;
    this.#direction = Math.sign(to - from);
  }

  /** Where the motor has to be at rest, to be up to speed at the first point. */
  get start(): number {
    return this.#from - this.#direction * this.#flight.runUp;
  }

  get end(): number {
    return this.#to + this.#direction * this.#flight.runDown;
  }

  /** Nanoseconds from the start to the end. */
  get duration(): number {
    return Math.abs(this.end - this.start) / this.#flight.speed * NS_PER_SECOND + this.#flight.accelerationTime;
  }

  /** From the start to the end. `limited` puts a time-out on a wait for the motor. */
  *fly(
    points: number,
    staging: Staging,
    trigger: (point: number) => void,
    limited: (status: Status) => Status,
  ): Procedure {
    const { period, speed, accelerationTime } = this.#flight;
    const { setpoint, readback } = this.#motor;
    const settings = {
      profile: "trapezoid",
      velocity: speed,
      // The motor sends its position at each trigger and not between, so an exposure sees where it was triggered.
      update_period: 2 * Math.max(period, accelerationTime + this.#flight.runDown / speed * NS_PER_SECOND) /
        NS_PER_SECOND,
    };
    const addresses = Object.keys(settings).map((name) => `${setpoint.component.name}.${name}`);
    Object.values(settings).forEach((value, index) => staging.change(addresses[index], value));

    const move = setpoint.write(this.end);
    const first = this.#kernel.time + accelerationTime;
    for (let point = 0; point < points && move.failure === undefined; point++) {
      yield this.#failingWith(move, until(this.#kernel, first + point * period));
      if (this.#flight.trigger === "position") yield limited(this.#arrival(point / (points - 1), move));
      readback.refresh();
      trigger(point);
    }
    yield limited(move);
    for (const address of addresses) staging.restore(address);
  }

  /** A move that fails ends the wait at once. */
  #failingWith(move: Status, wait: Status): Status {
    wait.onDone(move.onDone(({ failure }) => failure !== undefined && wait.finish(failure)));
    return wait;
  }

  /** Ends when the motor has come `share` of the way, however late that is. */
  #arrival(share: number, move: Status): Status {
    const { speed } = this.#flight;
    const arrival = this.#failingWith(move, new Status());
    const target = this.#from + (this.#to - this.#from) * share;
    const look = (): void => {
      const ahead = (target - Number(this.#motor.readback.read())) * this.#direction / speed * NS_PER_SECOND;
      if (ahead < 1) return arrival.finish();
      if (move.done) return arrival.finish(`${this.#motor.readback.component.name} came to rest short of ${target}`);
      if (!arrival.done) this.#kernel.alarm(this.#kernel.time + Math.max(Math.round(ahead), 1000), look);
    };
    look();
    return arrival;
  }
}
