import { isIntegerSchema, type Signal } from "../signals/mod.ts";
import { unwrap, type z } from "../spec/mod.ts";
import type { DeviceSignals } from "./tables/device_signals.ts";
import { Float } from "./tables/python_text.ts";

/** The detector's status; its other keys are its configuration. In the other modules, what is writable is. */
const STATUS = ["dcu_buffer_free", "error", "humidity", "link_0", "link_1", "series_unique_id", "state", "temperature"];
/** Signals of an Eiger that are not keys of the API. */
const NO_KEYS = ["command", "trigger", "image", "frames", "events", "drop_every"];

/** An Eiger's signals by their paths in the SIMPLON API, as `MODULE/config/KEY` or `MODULE/status/KEY`. */
export function simplonKeys(signals: DeviceSignals): Map<string, Signal> {
  const all = [...signals.simulation.signals.of(signals.device)].filter(([name]) => !NO_KEYS.includes(name));
  return new Map(
    all.map(([name, signal]): [string, Signal] => {
      const [, module, key] = /^(stream|monitor|filewriter)_(.*)$/.exec(name) ?? [];
      const { writable, locked } = signal.description;
      if (module) return [`${module}/${writable || locked ? "config" : "status"}/${key}`, signal];
      const path = name.replace(/^threshold_(1|2|difference)_/, "threshold/$1/");
      return [`detector/${STATUS.includes(name) ? "status" : "config"}/${path}`, signal];
    }).sort(([a], [b]) => a < b ? -1 : 1),
  );
}

/** The API's name for a type. It calls a plain list by the type of its items. */
export function valueType(given: z.ZodType): string {
  const schema = unwrap(given);
  if (schema.type === "array") {
    const item = (schema as z.ZodArray<z.ZodType>).element;
    return item.type === "array" ? `${valueType(item)}[][]` : valueType(item);
  }
  if (schema.type === "number") return isIntegerSchema(schema) ? "uint" : "float";
  return schema.type === "boolean" ? "bool" : "string";
}

/** A value of the signal, in which floats stay floats even when they are whole. */
export function typed(signal: Signal, value: unknown): unknown {
  const floats = (part: unknown): unknown => Array.isArray(part) ? part.map(floats) : new Float(part as number);
  return valueType(signal.description.schema).startsWith("float") ? floats(value) : value;
}
