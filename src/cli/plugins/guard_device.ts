import { defineDevice, type Device, type DeviceType, portFaults, type Random } from "../../kernel/mod.ts";
import { formatDuration, InputError, RunError, timerDelay } from "../../spec/mod.ts";
import type { LoopWatch, Task } from "./loop_watch.ts";
import { describeWithPlace } from "./plugin_failure.ts";

/** `answer`, unless it takes more than `timeout` nanoseconds of wall time. */
export function withinTime<Result>(answer: PromiseLike<Result>, timeout: number): Promise<Result> {
  if (timeout === 0) return Promise.resolve(answer);
  const { promise, resolve, reject } = Promise.withResolvers<Result>();
  const timer = setTimeout(
    () => reject(`it gave no answer in ${formatDuration(timeout)} of wall time; --plugin-timeout allows more`),
    timerDelay(timeout),
  );
  answer.then(resolve, reject);
  return promise.finally(() => clearTimeout(timer));
}

/** The kernel adds the component's name and the time. */
function fail(cause: unknown): never {
  throw new RunError(describeWithPlace(cause), { cause });
}

const isPromise = (value: unknown): value is PromiseLike<void> =>
  typeof (value as PromiseLike<void> | undefined)?.then === "function";

/** The device, with each failure of its code made into one that says where it is, and none that waits for ever. */
export function guardDevice(device: DeviceType, timeout: number, loops: LoopWatch): DeviceType {
  const taskOf = (what: string, { random, time }: Pick<Device, "random" | "time">): Task => (
    { who: random.owner, what, time, limit: timeout, exitCode: 1 }
  );
  /** For all but `update` and `reopen`, whose promises alone are awaited. */
  const atOnce = <Code>(
    key: string,
    code: Code,
    failed: (cause: unknown) => never = fail,
    task = (args: unknown[]): Task => taskOf(key, args[0] as Device),
  ): Code => {
    if (typeof code !== "function") return code;
    return ((...args: unknown[]): unknown => {
      try {
        const result = loops.run(task(args), () => {
          const result = code(...args);
          if (!isPromise(result)) return result;
          result.then(undefined, () => {});
          throw `${key} cannot be async; only update can`;
        });
        if (key === "state" && (typeof result !== "object" || result === null)) throw "state must give an object";
        const [fault] = key === "inputs" || key === "outputs" ? portFaults(key, result) : [];
        if (fault) throw fault;
        return result;
      } catch (cause) {
        failed(cause);
      }
    }) as Code;
  };
  /** For what runs while the files are checked. */
  const early = <Code>(key: string, code: Code): Code =>
    atOnce(key, code, (cause) => {
      throw new InputError(`the type "${device.type}" fails in its ${key}: ${describeWithPlace(cause)}`);
    }, () => ({ who: `the type "${device.type}"`, what: key, limit: timeout, exitCode: 2 }));
  const awaited = (key: "update" | "reopen"): DeviceType["update"] => (turn) => {
    try {
      return loops.run(taskOf(key, turn), () => {
        const answer = device[key]!(turn);
        return isPromise(answer) ? withinTime(answer, timeout).catch(fail) : undefined;
      });
    } catch (cause) {
      fail(cause);
    }
  };
  const refuse = (cause: unknown): never => {
    throw cause;
  };

  const signals = Object.entries(device.signals ?? {}).map(([name, signal]) => [name, {
    ...signal,
    read: atOnce(`${name}.read`, signal.read),
    done: atOnce(`${name}.done`, signal.done),
    alarm: atOnce(`${name}.alarm`, signal.alarm),
    write: atOnce(`${name}.write`, signal.write, refuse),
    limits: early(`${name}.limits`, signal.limits),
    dtype: early(`${name}.dtype`, signal.dtype),
  }]);
  return defineDevice({
    ...device,
    inputs: early("inputs", device.inputs),
    outputs: early("outputs", device.outputs),
    units: early("units", device.units),
    readings: early("readings", device.readings),
    doubt: early("doubt", device.doubt),
    state: atOnce("state", device.state, fail, ([, random]) => taskOf("state", { random: random as Random, time: 0 })),
    signals: Object.fromEntries(signals),
    reopen: device.reopen && awaited("reopen"),
    update: awaited("update"),
  });
}
