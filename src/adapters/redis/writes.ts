import { type Signal, type Signals, Status } from "../../signals/mod.ts";
import { describeFailure, InputError, isMapping, unwrap } from "../../spec/mod.ts";
import { type BecMessage, decode } from "./codec.ts";
import type { StreamEntry } from "./operations.ts";

export const WRITES = "beamtwin/writes";

const SHAPES = "an entry needs the field data with a DeviceMessage, or the fields signal and value";

export interface Outcome {
  /** The signals that the entry names. */
  readonly device: string;
  /** If the writer waits for an answer. */
  readonly requestId?: string;
  readonly failure?: string;
}

interface Request {
  readonly values: readonly (readonly [name: string, value: unknown])[];
  readonly requestId?: unknown;
  /** The values are as they were typed. */
  readonly isText?: boolean;
}

function requestOf(fields: Readonly<Record<string, Uint8Array | undefined>>): Request {
  const text = (name: string): string | undefined => fields[name] && new TextDecoder().decode(fields[name]);
  if (fields.signal && fields.value) {
    return { values: [[text("signal")!, text("value")]], requestId: text("request_id"), isText: true };
  }
  const { $type, signals, metadata } = Object(fields.data && decode(fields.data)) as BecMessage;
  const values = $type === "DeviceMessage" && isMapping(signals) ? Object.entries(signals) : [];
  return {
    values: values.map(([name, reading]) => [name, Object(reading).value]),
    requestId: Object(metadata).request_id ?? Object(metadata).RID ?? text("request_id"),
  };
}

/** By its address, or by its name in a reading: `samx_velocity`. A device's bare name is what moves it. */
function find(signals: Signals, name: string): Signal {
  try {
    return signals.get(name, "move");
  } catch (thrown) {
    for (const signal of signals) {
      const isMain = signal.component.name === name && signal.component.type.main === signal.name;
      if (isMain || signal.address.replaceAll(".", "_") === name) return signal;
    }
    throw thrown;
  }
}

function fromText({ description }: Signal, text: string): unknown {
  try {
    return unwrap(description.schema).type === "string" ? text : JSON.parse(text);
  } catch {
    return text;
  }
}

/** A numpy array of numbers stands for a list, or with no dimension for its number. */
function fromPython(value: unknown): unknown {
  const { shape, data } = Object(value);
  if (!ArrayBuffer.isView(data) || !(shape?.length <= 1)) return value;
  const numbers = Array.from(data as Float64Array, Number);
  return shape.length === 0 ? numbers[0] : numbers;
}

/** ophyd's signals have 1 and 0 for true and false. */
function asFlag({ description: { schema } }: Signal, value: unknown): unknown {
  const isFlag = (value === 0 || value === 1) && !schema.safeParse(value).success && schema.safeParse(!!value).success;
  return isFlag ? !!value : value;
}

/** A signal ends a move that is sent elsewhere with the later one. In ophyd the earlier one fails. */
function move(signal: Signal, target: unknown): Status {
  const status = new Status();
  signal.write(target).onDone(({ failure }) => status.finish(failure));
  const overtaken = (later: unknown): unknown =>
    later === target || status.finish(`${signal.component.name} was sent elsewhere before it got there`);
  status.onDone(signal.onWrite(overtaken));
  return status;
}

/** Makes the writes of one entry, whose fields are bytes, and calls back once they have taken effect or failed. */
export function applyEntry(signals: Signals, { fields }: StreamEntry, ended: (outcome: Outcome) => void): void {
  const { values, requestId, isText } = requestOf(fields as Record<string, Uint8Array>);
  const end = (failure?: string): void =>
    ended({ device: values.map(([name]) => name).join(", "), requestId: requestId?.toString(), failure });
  try {
    if (values.length === 0) throw new InputError(SHAPES);
    const writes = values.map(([name, given]) => {
      const signal = find(signals, name);
      return { signal, value: asFlag(signal, isText ? fromText(signal, given as string) : fromPython(given)) };
    });
    const isAwaitedMove = (signal: Signal): boolean =>
      requestId !== undefined && signal.name === signal.component.type.move;
    Status.all(writes.map(({ signal, value }) => isAwaitedMove(signal) ? move(signal, value) : signal.write(value)))
      .onDone(({ failure }) => end(failure));
  } catch (thrown) {
    end(describeFailure(thrown));
  }
}
