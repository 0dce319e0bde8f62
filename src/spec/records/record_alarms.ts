import type { FieldReader } from "./field_values.ts";
import { ALARM_STATUS, fieldsOf, STATES } from "./record_types.ts";

/** Indices into the menus of STAT and SEVR. */
export interface RecordAlarm {
  readonly status: number;
  readonly severity: number;
}

export const NO_ALARM: RecordAlarm = { status: 0, severity: 0 };
export const [MINOR, MAJOR, INVALID] = [1, 2, 3];

export function recordAlarm(status: string, severity: number): RecordAlarm {
  return severity > 0 ? { status: ALARM_STATUS.choices!.indexOf(status), severity } : NO_ALARM;
}

/** Of two that are as bad, the first. */
export function worseAlarm(first: RecordAlarm, second: RecordAlarm): RecordAlarm {
  return second.severity > first.severity ? second : first;
}

/** In the order of checking: each limit, the field of its severity, and the side on which it alarms. */
export const ALARM_LIMITS = [
  ["HIHI", "HHSV", 1],
  ["LOLO", "LLSV", -1],
  ["HIGH", "HSV", 1],
  ["LOW", "LSV", -1],
] as const;

/** The alarm that a record's limits or states give a value. One that was raised `before` lasts by HYST beyond its limit. */
export function alarmOfValue(type: string, value: unknown, read: FieldReader, before: RecordAlarm): RecordAlarm {
  if (typeof value !== "number") return NO_ALARM;
  const fields = fieldsOf(type);
  if (fields.has("ZSV")) return recordAlarm("STATE", read(value === 0 ? "ZSV" : "OSV") as number);
  if (fields.has("UNSV")) return recordAlarm("STATE", read(`${STATES[value] ?? "UN"}SV`) as number);
  if (Number.isNaN(value)) return recordAlarm("UDF", INVALID);
  for (const [limit, severity, side] of fields.has("HHSV") ? ALARM_LIMITS : []) {
    const alarm = recordAlarm(limit, read(severity) as number);
    if (alarm === NO_ALARM) continue;
    const slack = alarm.status === before.status ? Number(read("HYST")) : 0;
    if (side * (value - (read(limit) as number)) >= -slack) return alarm;
  }
  return NO_ALARM;
}
