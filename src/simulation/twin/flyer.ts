import { Course, Crossing, patienceFor, planScan, Staging, toScanSpec } from "../../acquisition/mod.ts";
import type { Signal } from "../../signals/mod.ts";
import { InputError, Problems, sourced } from "../../spec/mod.ts";
import { gaugeOf } from "./backends.ts";
import type { Driver } from "./driver.ts";
import type { Duration, Operation } from "./operation.ts";

export interface FlyInfo {
  readonly from: number;
  readonly to: number;
  readonly points: number;
  /** Between two triggers. */
  readonly period: Duration;
  readonly trigger?: "time" | "position";
  /** Each gets a trigger edge at each point, so prepare them for `edge`. */
  readonly detectors?: readonly string[];
}

/** Flies one motor over a line, and sends trigger edges on the way. */
export class Flyer {
  readonly #name: string;
  readonly #driver: Driver;
  #start?: () => Operation<number[]>;
  #flight?: Operation<number[]>;

  constructor(name: string, driver: Driver) {
    const { type } = driver.simulation.signals.get(name).component;
    if (type.move === undefined) throw new InputError(`${name} cannot fly: it is not a motor`);
    this.#name = name;
    this.#driver = driver;
  }

  /** Checks the flight against the motor's speed and limits, and takes the motor to the start of its run-up. */
  async prepare({ period, trigger, detectors = [], ...axis }: FlyInfo): Promise<void> {
    const { kernel, signals, types } = this.#driver.simulation;
    const problems = new Problems();
    const spec = toScanSpec(
      sourced({ axes: { [this.#name]: axis }, fly: { period, trigger }, read: detectors }),
      problems,
    );
    const plan = spec && planScan(spec, signals.presentComponents(), types, problems);
    if (!plan) throw new InputError(problems.errors);
    const pulses = detectors.map((name) => signals.get(`${name}.pulse`));
    const motor = { setpoint: signals.get(plan.axes[0].setpoint), readback: signals.get(plan.axes[0].address) };
    const course = new Course(kernel, signals);
    const crossing = new Crossing(course, plan.flight!, motor, axis);
    await this.#driver.wait(motor.setpoint.write(crossing.start));
    this.#start = () => {
      if (motor.setpoint.read() !== crossing.start) {
        throw new InputError(`${this.#name} has left the start of its run-up`, "Prepare the flyer again.");
      }
      for (const { component: { name, params } } of pulses) {
        if (params.trigger_mode !== "internal") continue;
        throw new InputError(`${name} would ignore the flyer's triggers`, 'Prepare it with { trigger: "edge" } first.');
      }
      return this.#fly(course, crossing, motor.readback, pulses);
    };
  }

  async kickoff(): Promise<void> {
    if (!this.#start) throw new InputError(`prepare the flyer of ${this.#name} before each kickoff`);
    this.#flight = this.#start();
    this.#start = undefined;
    await this.#driver.sleep(0);
  }

  /** Ends when the motor has run down, with its position at each trigger. */
  complete(): Operation<number[]> {
    if (!this.#flight) throw new InputError(`the flyer of ${this.#name} has not been kicked off`);
    return this.#flight;
  }

  #fly(course: Course, crossing: Crossing, readback: Signal, pulses: readonly Signal[]): Operation<number[]> {
    const { signals } = course;
    const staging = new Staging(signals);
    const positions: number[] = [];
    const trigger = (): void => {
      positions.push(Number(readback.read()));
      for (const pulse of pulses) pulse.write(true);
    };
    const limit = { what: this.#name, timeout: patienceFor(crossing.duration)! };
    const status = course.perform(crossing.fly({ point: 0 }, staging, trigger, limit));
    return this.#driver.operation(status, this.#name, {}, {
      result: () => positions,
      gauge: gaugeOf(readback, crossing.end),
      stop(): void {
        status.finish();
        signals.stop(readback.component.name);
        staging.restore();
      },
    });
  }
}
