import { sameValue } from "../../kernel/mod.ts";
import {
  checkLimits,
  isCommand,
  SEVERITIES,
  severityOf,
  type Signal,
  type Signals,
  Status,
} from "../../signals/mod.ts";
import { checkAgainst, InputError, Problems, sourced, unwrap, z } from "../../spec/mod.ts";
import { Operation } from "./operation.ts";
import type { Backend, SignalInfo, Writing } from "./signal_handle.ts";

function choicesOf(schema: z.ZodType | undefined): unknown[] | undefined {
  const inner = schema && unwrap(schema);
  return inner instanceof z.ZodEnum ? inner.options : undefined;
}

export function gaugeOf(readback: Signal, target: number): Writing["gauge"] {
  const { units } = readback.description;
  return { target, units, read: () => Number(readback.read()), subscribe: (changed) => readback.subscribe(changed) };
}

/** A device's signal. For a bare device name, `reader` is its main reading and `writer` its setpoint. */
export function deviceBackend(signals: Signals, reader: Signal, writer: () => Signal): Backend {
  const { name, type } = reader.component;
  const own = signals.of(name);
  const follow = (target: unknown): Omit<Writing, "status"> => {
    if (writer().name === type.trigger) return { stop: () => own.get("acquire")?.write(false) };
    const readback = writer().name === type.move ? own.get(type.main!) : undefined;
    if (!readback || typeof target !== "number") return {};
    // Once it has been sent elsewhere, the move is no longer this write's to stop.
    const sent = writer().read();
    return {
      stop: () => writer().read() === sent && readback.component.state.stopped !== true && signals.stop(name),
      gauge: gaugeOf(readback, target),
    };
  };
  return {
    describe(): SignalInfo {
      const { address, description, units, precision, alarms, schema } = reader.description;
      const moves = reader.name === type.main && type.move !== undefined && writer().name === type.move;
      const { writable, limits } = (moves ? writer() : reader).description;
      const access = !writable ? "read" : isCommand(reader.description) ? "execute" : "read-write";
      return { address, access, description, units, precision, limits, alarms, choices: choicesOf(schema) };
    },
    read: () => reader.read(),
    alarm: () => reader.alarm(),
    subscribe: (listener) => reader.subscribe(listener),
    write: (value) => ({ status: writer().write(value), ...follow(value) }),
  };
}

export interface MadeSignalOptions
  extends Pick<SignalInfo, "description" | "units" | "precision" | "limits" | "alarms"> {
  readonly name?: string;
}

/** A value that the program itself holds. */
export function softBackend(
  initial: unknown,
  { name = "soft", schema, ...about }: MadeSignalOptions & { schema?: z.ZodType },
): Backend {
  const listeners = new Set<(value: unknown) => void>();
  const checked = (given: unknown): unknown => {
    const problems = new Problems();
    const value = schema ? checkAgainst(schema, sourced(given), name, problems) : structuredClone(given);
    if (problems.all.length > 0) throw new InputError(problems.all);
    checkLimits({ ...about, address: name }, value);
    return value;
  };
  let value = checked(initial);
  return {
    describe: () => ({ ...about, address: name, access: "read-write", choices: choicesOf(schema) }),
    read: () => value,
    alarm: () => severityOf(about.alarms, value),
    write(given) {
      const former = value;
      value = checked(given);
      if (!sameValue(former, value)) { for (const listener of listeners) listener(value); }
      return { status: Status.all([]) };
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => void listeners.delete(listener);
    },
  };
}

/** A value computed from others, and written by writing them. */
export function derivedBackend(
  sources: readonly Backend[],
  read: (() => unknown) | undefined,
  write: ((value: unknown) => readonly Operation[]) | undefined,
  { name = "derived", ...about }: MadeSignalOptions,
): Backend {
  const refuse = (what: string): never => {
    throw new InputError(`${name} is ${what}`);
  };
  return {
    describe: () => ({ ...about, address: name, access: !read ? "write" : write ? "read-write" : "read" }),
    read: read ?? (() => refuse("write-only")),
    alarm() {
      const alarms = sources.map((source) => source.alarm());
      return severityOf(about.alarms, read?.(), SEVERITIES.findLast((severity) => alarms.includes(severity)));
    },
    write(value) {
      if (!write) return refuse("read-only");
      checkLimits({ ...about, address: name }, value);
      const operations = write(value);
      return {
        status: Status.all(operations.map(Operation.statusOf)),
        stop: () => operations.forEach((one) => one.cancel()),
      };
    },
    subscribe(listener) {
      let last = this.read();
      const offs = sources.map((source) =>
        source.subscribe(() => {
          const former = last;
          if (!sameValue(former, last = this.read())) listener(last);
        })
      );
      return () => offs.forEach((off) => off());
    },
  };
}
