import type { Simulation } from "../../../simulation/mod.ts";
import { alarmOfValue, type FieldValues, NO_ALARM, type RecordAlarm, worseAlarm } from "../../../spec/mod.ts";
import { Publisher } from "../publisher.ts";
import type { Value } from "../pv.ts";
import { ServedRecord } from "../record.ts";
import { alarmOfSignal } from "./signal_record.ts";

/** The PVs of a device of type `record`, which keeps its own fields and does its own processing. */
export function databaseRecord(simulation: Simulation, name: string, device: string): ServedRecord {
  const signals = simulation.signals.of(device);
  const [value, fields] = [signals.get("value")!, signals.get("fields")!];
  const held = (): FieldValues => fields.read() as FieldValues;
  const { params, readOnly, description = "" } = value.component.spec;
  const type = params.record_type as string;

  const alarm = (): RecordAlarm => {
    const { STAT: status = 0, SEVR: severity = 0, VAL: real } = held();
    const own = { status, severity } as RecordAlarm;
    const shown = value.read();
    // A fault may have it read what it does not hold.
    const forced = real === undefined && !shown || Object.is(shown, real)
      ? NO_ALARM
      : alarmOfValue(type, shown, record.get, NO_ALARM);
    return worseAlarm(worseAlarm(own, forced), alarmOfSignal(value));
  };
  const record: ServedRecord = new ServedRecord({
    name,
    type,
    readOnly,
    alarm,
    publisher: new Publisher(simulation, value),
    fields: { DESC: description },
    store: { get: (field) => held()[field], put: (field, given) => fields.write({ [field]: given }) },
    live: {
      VAL: {
        read: () => value.read() as Value,
        write: (given) => value.write(given),
        time: () => held().TIME as number ?? 0,
        ...type === "waveform" && {
          count: held().NELM as number || 1,
          deadbands: () => [record.number("MPST") - 1, record.number("APST") - 1],
        },
        ...type.startsWith("string") && { deadbands: () => [-record.number("MPST"), -record.number("APST")] },
      },
    },
  });
  return record;
}
