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

/** A numpy array of numbers stands for a list. */
function fromPython(value: unknown): unknown {
  const { shape, data } = Object(value);
  return ArrayBuffer.isView(data) && shape?.length === 1 ? Array.from(data as Float64Array, Number) : value;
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
      return { signal, value: isText ? fromText(signal, given as string) : fromPython(given) };
    });
    Status.all(writes.map(({ signal, value }) => signal.write(value))).onDone(({ failure }) => end(failure));
  } catch (thrown) {
    end(describeFailure(thrown));
  }
}
