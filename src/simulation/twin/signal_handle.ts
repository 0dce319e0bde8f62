import { sameValue } from "../../kernel/mod.ts";
import { isFrame, type Severity, Status } from "../../signals/mod.ts";
import { InputError, type Thresholds } from "../../spec/mod.ts";
import { pixelsOf } from "../../storage/mod.ts";
import type { Driver } from "./driver.ts";
import { nanoseconds, Operation, type OperationParts, type WaitOptions } from "./operation.ts";
import { checkWaitOptions } from "./options.ts";

export interface SignalInfo {
  readonly address: string;
  readonly access: "read" | "read-write" | "write" | "execute";
  readonly description?: string;
  readonly units?: string;
  readonly precision?: number;
  readonly limits?: readonly [low: number, high: number];
  readonly alarms?: Thresholds;
  /** The values of an enum. */
  readonly choices?: readonly unknown[];
}

export interface Reading<Value> {
  readonly value: Value;
  /** Virtual seconds. */
  readonly time: number;
  readonly alarm: Severity;
}

/** A write under way, with the means to follow it and to stop it. */
export interface Writing extends Pick<OperationParts<void>, "stop" | "gauge"> {
  readonly status: Status;
}

/** What stands behind a handle: a device's signal, or one that a program made. */
export interface Backend {
  describe(): SignalInfo;
  read(): unknown;
  alarm(): Severity;
  write(value: unknown): Writing;
  subscribe(listener: (value: unknown) => void): () => void;
}

/** A handle of any kind of value. */
export type AnyHandle = Pick<SignalHandle<unknown>, "describe" | "read">;

/** A copy that the caller may keep and change. A frame gets its pixels. */
function handOut<Value>(value: unknown): Value {
  if (typeof value !== "object") return value as Value;
  return structuredClone(
    isFrame(value) ? { shape: value.shape, dtype: value.dtype, data: pixelsOf(value) } : value,
  ) as Value;
}

/** A value that a program reads, writes and waits for, in virtual time. */
export class SignalHandle<Value = number> {
  readonly #backend: Backend;
  readonly #driver: Driver;

  constructor(backend: Backend, driver: Driver) {
    this.#backend = backend;
    this.#driver = driver;
  }

  static backendOf(handle: AnyHandle): Backend {
    if (handle instanceof SignalHandle) return handle.#backend;
    throw new InputError("from must list handles of signals", "twin.signal(address) gives one.");
  }

  describe(): SignalInfo {
    return this.#backend.describe();
  }

  /** The value now. A frame comes as `{ shape, dtype, data }`. */
  read(): Value {
    return handOut(this.#backend.read());
  }

  reading(): Reading<Value> {
    return { value: this.read(), time: this.#driver.seconds, alarm: this.#backend.alarm() };
  }

  /** Writes now; the operation ends when the move, or whatever the write began, is over. Throws if it is refused. */
  set(value: Value, options: WaitOptions = {}): Operation {
    checkWaitOptions("set", options);
    nanoseconds(options.timeout);
    const { status, ...parts } = this.#backend.write(value);
    return this.#driver.operation(status, this.describe().address, options, parts);
  }

  /** For a signal that is a command, such as `stop`. */
  execute(options?: WaitOptions): Operation {
    const { address, access } = this.describe();
    if (access !== "execute") throw new InputError(`${address} is not a command`, "Give it a value with set.");
    return this.set(true as Value, options);
  }

  /** Calls back with each new value. */
  subscribe(listener: (value: Value) => void): Disposable {
    return { [Symbol.dispose]: this.#backend.subscribe((value) => listener(handOut(value))) };
  }

  /** Ends, with the value, as soon as that equals `match` or passes it as a test. */
  waitFor(match: Value | ((value: Value) => boolean), options?: WaitOptions): Operation<Value> {
    checkWaitOptions("waitFor", options);
    const status = new Status();
    let found: Value;
    const look = (value: unknown): void => {
      found = handOut(value);
      if (match instanceof Function ? match(found) : sameValue(match, found)) status.finish();
    };
    const what = `the wait for ${this.describe().address}`;
    const operation = this.#driver.operation(status, what, options, {
      result: () => found,
      stop: () => status.finish(),
    });
    look(this.#backend.read());
    status.onDone(this.#backend.subscribe(look));
    return operation;
  }

  /** The value now and each new one, until `until` is done. The time-out is for each. */
  async *observe(given: WaitOptions & { readonly until?: Operation<unknown> } = {}): AsyncGenerator<Value> {
    checkWaitOptions("observe", given, ["timeout", "until"]);
    const { until, ...options } = given;
    if (until !== undefined && !(until instanceof Operation)) {
      throw new InputError("until must be an operation", "A handle's set and waitFor give one.");
    }
    const values = [this.#backend.read()];
    let news = new Status();
    const unsubscribe = this.#backend.subscribe((value) => {
      values.push(value);
      news.finish();
    });
    try {
      while (values.length > 0 || !until?.done) {
        if (values.length > 0) {
          yield handOut(values.shift());
          continue;
        }
        news = new Status();
        if (until) news.onDone(Operation.statusOf(until).onDone(() => news.finish()));
        await this.#driver.operation(news, `the wait for ${this.describe().address}`, options);
      }
      await until;
    } finally {
      unsubscribe();
    }
  }
}
