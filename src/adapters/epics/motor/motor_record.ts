import type { Signal } from "../../../signals/mod.ts";
import type { Simulation } from "../../../simulation/mod.ts";
import {
  alarmOfValue,
  type FieldValues,
  INVALID,
  NO_ALARM,
  parseLink,
  readFields,
  type RecordAlarm,
  recordAlarm,
  worseAlarm,
} from "../../../spec/mod.ts";
import type { Ioc } from "../ioc.ts";
import { Publisher } from "../publisher.ts";
import { ServedRecord } from "../record.ts";
import { alarmOfSignal, fieldsFrom } from "../records/signal_record.ts";
import { Axis } from "./axis.ts";
import { field } from "./live_fields.ts";
import { motionFields } from "./motion_fields.ts";
import { positionFields } from "./position_fields.ts";
import { speedFields } from "./speed_fields.ts";

/** A device that has these is served as a motor record. */
export const MOTOR_SIGNALS =
  "position setpoint moving stop jog home limit_switch velocity acceleration_time limits fault".split(" ");

/** Clients take DMOV for the end, and then read the others from their caches. */
const RANKS: Readonly<Record<string, number>> = { MOVN: 1, DMOV: 2 };
/** Virtual nanoseconds. */
const BREATHER = 1e6;

/** What the file gives, over what follows from the motor. */
function firstFields(signals: ReadonlyMap<string, Signal>): FieldValues {
  const position = signals.get("position")!;
  const { name, description = name, epics } = position.component.spec;
  const velocity = signals.get("velocity")!.read() as number;
  const given: FieldValues = {
    ...fieldsFrom(position.description),
    DESC: description,
    ...readFields("motor", epics?.fields ?? {}),
  };
  const step = Number(given.MRES) || Number(given.UREV) / Number(given.SREV ?? 200) || Number(`1e${-given.PREC - 1}`);
  return {
    DTYP: "asynMotor",
    OUT: `@${name}`,
    ERES: step,
    RDBD: Math.max(Math.abs(step), Number(signals.get("tolerance")?.read() ?? 0)),
    JVEL: velocity,
    HVEL: velocity,
    BVEL: velocity,
    ...given,
    MRES: step,
  };
}

function alarmOf({ record, signals, coordinates, position, limitSwitch, refused }: Axis): RecordAlarm {
  if (refused) return recordAlarm("COMM", INVALID);
  return [
    recordAlarm(limitSwitch > 0 ? "HIGH" : "LOW", limitSwitch && record.number("HLSV")),
    alarmOfSignal(signals.get("position")!),
    alarmOfValue("motor", coordinates.user(position), record.get, NO_ALARM),
  ].reduce(worseAlarm);
}

/** Gives a function that has the record in FLNK processed. A link that leads back must not hold the clock still. */
function forwarder(record: ServedRecord, { kernel }: Simulation, ioc: Ioc): () => void {
  const link = parseLink(record.get("FLNK") as string);
  let lastAt = -1;
  return () => {
    if (link.kind !== "record") return;
    const process = (): void => void ioc.put(`${link.record}.PROC`, 1);
    if (kernel.time === lastAt) kernel.alarm(kernel.time + BREATHER, process);
    else process();
    lastAt = kernel.time;
  };
}

export interface MotorRecords {
  readonly record: ServedRecord;
  /** `NAME_able`, which synApps puts beside each motor, and pyepics needs. */
  readonly able: ServedRecord;
}

export function motorRecords(simulation: Simulation, name: string, device: string, ioc: Ioc): MotorRecords {
  const signals = simulation.signals.of(device);
  const position = signals.get("position")!;
  const { readOnly } = position.component.spec;
  const publisher = new Publisher(simulation, position);
  const fields = firstFields(signals);
  const axis = new Axis(signals, fields, publisher, ioc.directory);
  const record = axis.record = new ServedRecord({
    name,
    type: "motor",
    publisher,
    readOnly,
    fields,
    live: { ...positionFields(axis), ...motionFields(axis), ...speedFields(axis) },
    alarm: () => alarmOf(axis),
    rankOf: (field) => RANKS[field] ?? 0,
  });
  const forward = forwarder(record, simulation, ioc);
  axis.moves.onEnd = (button, success) => {
    axis.noteEnd(button, success);
    forward();
  };
  const able = new ServedRecord({
    name: `${name}_able`,
    type: "bo",
    publisher,
    readOnly,
    fields: { ZNAM: "Enable", ONAM: "Disable" },
    live: { VAL: field(() => record.number("DISA"), (value) => record.set("DISA", value)) },
  });
  return { record, able };
}
