import type { Signal, Status } from "../../../signals/mod.ts";
import type { Simulation } from "../../../simulation/mod.ts";
import {
  alarmOfValue,
  type FieldValue,
  type FieldValues,
  NO_ALARM,
  type RecordAlarm,
  worseAlarm,
} from "../../../spec/mod.ts";
import type { Entry } from "../directory.ts";
import { Publisher } from "../publisher.ts";
import type { Value } from "../pv.ts";
import { type RecordOptions, ServedRecord } from "../record.ts";
import { alarmOfSignal } from "./signal_record.ts";

/**
 * The PVs of a device of type `record`, which keeps its own fields and does its own processing. There may be a great
 * many, so it holds no closures.
 */
class DatabaseRecord implements RecordOptions {
  readonly name: string;
  readonly publisher: Publisher;
  readonly record: ServedRecord;
  readonly #value: Signal;
  readonly #fields: Signal;

  constructor(simulation: Simulation, name: string, device: string) {
    const signals = simulation.signals.of(device);
    this.name = name;
    this.#value = signals.get("value")!;
    this.#fields = signals.get("fields")!;
    this.publisher = new Publisher(simulation, this.#value);
    this.record = new ServedRecord(this);
  }

  get type(): string {
    return this.#value.component.spec.params.record_type as string;
  }

  get readOnly(): boolean | undefined {
    return this.#value.component.spec.readOnly;
  }

  get store(): RecordOptions["store"] {
    return this;
  }

  get live(): RecordOptions["live"] {
    const { type, record } = this;
    return {
      VAL: {
        read: () => this.#value.read() as Value,
        time: () => this.get("TIME") as number ?? 0,
        ...type === "waveform" && {
          count: record.number("NELM") || 1,
          deadbands: () => [record.number("MPST") - 1, record.number("APST") - 1],
        },
        ...type.startsWith("string") && { deadbands: () => [-record.number("MPST"), -record.number("APST")] },
        write: (given) => this.#value.write(given),
      },
    };
  }

  get(field: string): FieldValue | undefined {
    const held = (this.#fields.read() as FieldValues)[field];
    return field === "DESC" ? held ?? this.#value.component.spec.description : held;
  }

  put(field: string, value: FieldValue): Status {
    return this.#fields.write({ [field]: value });
  }

  alarm(): RecordAlarm {
    const { STAT: status = 0, SEVR: severity = 0, VAL: real } = this.#fields.read() as FieldValues;
    const shown = this.#value.read();
    // A fault may have it read what it does not hold.
    const forced = real === undefined ? !!shown : !Object.is(shown, real);
    const own = forced
      ? alarmOfValue(this.type, shown, this.record.get, NO_ALARM)
      : status
      ? { status, severity } as RecordAlarm
      : NO_ALARM;
    return worseAlarm(own, alarmOfSignal(this.#value));
  }
}

export function databaseEntry(simulation: Simulation, name: string, device: string): Entry {
  return { device, make: () => new DatabaseRecord(simulation, name, device).record };
}
