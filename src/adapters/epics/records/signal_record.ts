import { isCommand, SEVERITIES, type Signal, type SignalDescription } from "../../../signals/mod.ts";
import type { Simulation } from "../../../simulation/mod.ts";
import {
  ALARM_LIMITS,
  alarmOfValue,
  type FieldValue,
  MAJOR,
  MINOR,
  NO_ALARM,
  readFields,
  type RecordAlarm,
  recordAlarm,
  type SignalRecordSpec,
  type Thresholds,
  worseAlarm,
} from "../../../spec/mod.ts";
import { Publisher } from "../publisher.ts";
import type { Field, Value } from "../pv.ts";
import { ServedRecord } from "../record.ts";
import { formAs, formOf, TEXT_BYTES } from "./signal_forms.ts";

const DEFAULT_PRECISION = 3;
/** The fields that show a signal's low and high limit. */
const LIMIT_FIELDS = Object.entries({ DRVL: 0, LOPR: 0, DRVH: 1, HOPR: 1 });
const INPUT_TYPE = /^(ai|bi|mbbi|longin|stringin)$/;

const thresholdOf = (alarms: Thresholds | undefined, field: string): number | undefined =>
  alarms?.[field.toLowerCase() as keyof Thresholds];

/** A signal's own alarm, with the status that its thresholds explain. */
export function alarmOfSignal(signal: Signal): RecordAlarm {
  const severity = SEVERITIES.indexOf(signal.alarm());
  if (severity === 0) return NO_ALARM;
  const value = signal.read() as number;
  const { alarms } = signal.description;
  const [limit] = ALARM_LIMITS.find(([limit, , side]) => side * (value - (thresholdOf(alarms, limit) ?? NaN)) >= 0) ??
    [];
  return recordAlarm(Number.isNaN(value) ? "UDF" : limit ?? "STATE", severity);
}

/** The fields that say what a signal's description does. */
export function fieldsFrom(
  { description, units, precision, alarms }: SignalDescription,
): Record<string, FieldValue> {
  const fields: Record<string, FieldValue> = {
    DESC: description ?? "",
    EGU: units ?? "",
    PREC: precision ?? DEFAULT_PRECISION,
  };
  for (const [limit, severity] of ALARM_LIMITS) {
    const threshold = thresholdOf(alarms, limit);
    if (threshold === undefined) continue;
    fields[limit] = threshold;
    fields[severity] = limit === "HIHI" || limit === "LOLO" ? MAJOR : MINOR;
  }
  return fields;
}

/** A record whose VAL is a signal. Without a `type`, it gets the one that suits the signal. */
export function signalRecord(
  simulation: Simulation,
  name: string,
  signal: Signal,
  { type: named, fields: given = {}, wait = true }: Partial<SignalRecordSpec> = {},
): ServedRecord {
  const { description } = signal;
  const own = formOf(signal, description);
  const type = own.field ? "waveform" : named ?? own.types[Number(description.writable || description.locked)];
  const form = formAs(type, own);
  const writable = description.writable && !INPUT_TYPE.test(type);
  const command = isCommand(description);

  const write: Field["write"] = (value) => {
    if (command && !value) return;
    const [low, high] = record.valueProperties().control!;
    const clamped = typeof value === "number" && high > low && /^(ao|longout)$/.test(type)
      ? Math.min(Math.max(value, low), high)
      : value;
    const status = signal.write(form.in(clamped));
    return wait ? status : undefined;
  };
  // Limits are settings, so they can change. A field follows them until a file or a client gives it a value.
  const followers = new Map(LIMIT_FIELDS.filter(([field]) => !(field in given)));
  const read = (): Value => form.out(signal.read());
  const record: ServedRecord = new ServedRecord({
    name,
    type,
    publisher: new Publisher(simulation, signal),
    fields: { ...fieldsFrom(description), ...form.fields, NELM: form.field?.count ?? 1, ...readFields(type, given) },
    store: {
      get: (field) => followers.has(field) ? signal.description.limits?.[followers.get(field)!] : undefined,
      put(field, value): void {
        followers.delete(field);
        record.set(field, value);
      },
    },
    textBytes: TEXT_BYTES,
    live: {
      VAL: { ...form.field, read, write: writable ? write : undefined },
      PROC: { write: () => writable ? write(command ? 1 : read()) : undefined },
      NORD: { read: () => (read() as ArrayLike<number>).length },
    },
    alarm: () =>
      worseAlarm(alarmOfSignal(signal), form.field ? NO_ALARM : alarmOfValue(type, read(), record.get, NO_ALARM)),
  });
  return record;
}
