import type { Status } from "../../../signals/mod.ts";
import type { Properties, Range } from "../pv.ts";
import type { Axis } from "./axis.ts";
import { action, field, type Live } from "./live_fields.ts";

/** A motor record's positions in its three coordinates, with their limits and calibration. */
export function positionFields(axis: Axis): Record<string, Live> {
  const { coordinates, moves } = axis;
  const within = (limits: () => Range): Live => ({
    alarmed: true,
    properties: (): Properties => ({ ...axis.record.valueProperties(), display: limits(), control: limits() }),
  });
  const [user, dial] = [within(() => coordinates.userLimits), within(() => coordinates.dialLimits)];
  const length: Live = {
    properties: () => ({ units: axis.record.get("EGU") as string, precision: axis.record.number("PREC") }),
  };
  const putLimit = (index: number, limit: number): Status | void =>
    coordinates.setDialLimits(coordinates.dialLimits.with(index, limit) as unknown as Range);
  const userLimit = (index: number): Live =>
    field(
      () => coordinates.userLimits[index],
      (limit) => putLimit(coordinates.sign > 0 ? index : 1 - index, coordinates.dialOfUser(limit)),
      length,
    );
  const dialLimit = (index: number): Live =>
    field(() => coordinates.dialLimits[index], (limit) => putLimit(index, limit), length);
  const steps = (physical: number): number => Math.round(coordinates.dial(physical) / axis.record.number("MRES")) | 0;
  const step = (by: number): Status => axis.putUser(coordinates.user(moves.setpoint) + by);
  const rawPosition = field(() => steps(axis.position));
  const setting = (name: string, value: number): Live => action(() => axis.record.set(name, value));
  return {
    VAL: field(() => coordinates.user(moves.setpoint), (value) => axis.putUser(value), {
      ...user,
      deadbands: () => [0, 0],
    }),
    RBV: field(() => coordinates.user(axis.position), undefined, {
      ...user,
      deadbands: () => moves.moving ? [axis.record.number("MDEL"), axis.record.number("ADEL")] : [0, 0],
    }),
    DVAL: field(() => coordinates.dial(moves.setpoint), (value) => axis.putDial(value), dial),
    DRBV: field(() => coordinates.dial(axis.position), undefined, dial),
    RVAL: field(() => steps(moves.setpoint), (value) => axis.putDial(value * axis.record.number("MRES"))),
    RRBV: rawPosition,
    RMP: rawPosition,
    REP: rawPosition,
    DIFF: field(() => moves.setpoint - axis.position, undefined, length),
    RLV: field(() => 0, step, length),
    TWV: length,
    TWF: action(() => step(axis.record.number("TWV"))),
    TWR: action(() => step(-axis.record.number("TWV"))),
    OFF: field(() => coordinates.offset, (offset) => void (coordinates.offset = offset), length),
    DIR: field(() => coordinates.sign < 0, (reversed) => {
      const [position, before] = [axis.position, coordinates.user(axis.position)];
      coordinates.sign = reversed ? -1 : 1;
      if (!axis.record.get("FOFF")) coordinates.callIt(position, before);
    }),
    LLM: userLimit(0),
    HLM: userLimit(1),
    DLLM: dialLimit(0),
    DHLM: dialLimit(1),
    LVIO: field(() => axis.violated),
    SSET: setting("SET", 1),
    SUSE: setting("SET", 0),
    FOF: setting("FOFF", 1),
    VOF: setting("FOFF", 0),
  };
}
